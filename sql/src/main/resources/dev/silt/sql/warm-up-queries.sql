SELECT count(*), min(sold), max(price) FROM sales;
SELECT * FROM sales WHERE basket = 3000 AND line = 1;
SELECT sum(price * units) FROM sales WHERE sold BETWEEN '2021-01-01' AND '2021-12-31' AND rebate < 0.05 AND units > 9;
SELECT state, channel, count(*), sum(price), sum(price * (1 - rebate)), sum(price * units * (1 + rebate)), avg(units), avg(weight)
FROM sales WHERE sold <= '2023-06-01' GROUP BY 1, 2 ORDER BY 1, 2;
SELECT state, count(*), sum(price), sum(units), sum(price * (1 - rebate)), avg(rebate) FROM sales WHERE paid < '2023-09-01' GROUP BY 1;
SELECT date_trunc('month', seen), extract(year FROM sold), count(*), max(weight) FROM sales GROUP BY 1, 2 ORDER BY 1 DESC;
SELECT basket, sum(units) FROM sales GROUP BY basket HAVING sum(units) > 170 ORDER BY 2 DESC LIMIT 20;
SELECT item, channel, count(*), min(price) FROM sales GROUP BY item, channel ORDER BY 3 DESC, 1 LIMIT 10;
SELECT channel, count(DISTINCT person), approx_count_distinct(item) FROM sales GROUP BY channel;
SELECT note, count(*) FROM sales WHERE note LIKE '%door 1%courier 2%' OR note ILIKE '%DOOR 77%' GROUP BY note LIMIT 50;
SELECT basket, note, price FROM sales WHERE channel IN ('channel 1', 'channel 4') ORDER BY price DESC, basket LIMIT 100;
SELECT s.area, sum(CASE WHEN x.state = 'state 1' THEN x.price ELSE 0 END) / sum(x.price)
FROM sales x JOIN people p ON p.id = x.person JOIN stores s ON s.id = p.store
WHERE x.paid > x.sold AND s.area <> 'area 0' GROUP BY s.area ORDER BY 2;
SELECT p.id, p.name, p.credit, sum(x.price * (1 - x.rebate)) AS spent FROM people p, sales x
WHERE p.id = x.person AND p.tier = 'tier 1' AND x.sold >= '2022-01-01' GROUP BY 1, 2, 3 ORDER BY spent DESC LIMIT 10;
SELECT visits, count(*) FROM (
  SELECT p.id, count(x.line) AS visits FROM people p LEFT JOIN sales x ON x.person = p.id AND x.note NOT LIKE '%99%' GROUP BY p.id) v
GROUP BY visits ORDER BY 2 DESC;
SELECT substring(name FROM 1 FOR 9), count(*) FROM people p
WHERE credit > (SELECT avg(credit) FROM people) AND NOT EXISTS (SELECT 1 FROM sales x WHERE x.person = p.id) GROUP BY 1;
SELECT count(*) FROM sales a
WHERE a.item < 900 AND EXISTS (SELECT 1 FROM sales b WHERE b.basket = a.basket AND b.channel <> a.channel)
  AND a.person NOT IN (SELECT id FROM people WHERE name LIKE 'person 12%');
SELECT sum(price) FROM sales a JOIN people p ON p.id = a.person
WHERE p.store = 3 AND p.tier IS NULL AND a.units < (SELECT avg(units) FROM sales b WHERE b.person = p.id);
SELECT a.state, count(*) FROM sales a JOIN sales b ON a.item = b.item AND a.person = b.person WHERE b.units > 30 GROUP BY 1;
WITH totals AS (SELECT item, sum(price) AS total FROM sales WHERE paid < '2021-01-01' GROUP BY item)
SELECT item FROM totals WHERE total = (SELECT max(total) FROM totals);
SELECT * FROM (
  SELECT id, rank() OVER (PARTITION BY store ORDER BY credit DESC) AS place, sum(credit) OVER (PARTITION BY store ORDER BY id) AS running
  FROM people) ranked
WHERE place <= 3 ORDER BY running;
SELECT lower(name), coalesce(tier, 'none') FROM people WHERE id % 7 = 0 UNION SELECT name, area FROM stores ORDER BY 1;
SELECT count(*) FROM sales WHERE weight > 17.5 AND weight * 2 <= 200 AND (paid = sold OR item < person);
SELECT channel, state, sum(price) FROM sales WHERE note LIKE '%courier 3%' GROUP BY ROLLUP (channel, state);
