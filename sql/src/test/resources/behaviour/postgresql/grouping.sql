CREATE TABLE dept (id INTEGER PRIMARY KEY, name TEXT NOT NULL, budget INTEGER);
CREATE TABLE emp (id INTEGER PRIMARY KEY, name TEXT NOT NULL, dept INTEGER, pay NUMERIC(8,2), boss INTEGER, hired DATE);
INSERT INTO dept VALUES (1, 'tools', 500), (2, 'sales', 200), (3, 'empty', NULL);
INSERT INTO emp VALUES (1, 'ana', 1, 300, NULL, '2020-01-15'), (2, 'bo', 1, 100.5, 1, '2021-06-01'),
  (3, 'cy', 2, 100.5, 1, '2021-06-03'), (4, 'di', 2, NULL, 3, '2023-12-31'), (9, 'gone', 1, 1, 1, NULL)

CHECKPOINT

INSERT INTO emp VALUES (5, 'ed', NULL, 80, 3, NULL), (6, 'flo', 1, 250, 2, '2022-02-28'); DELETE FROM emp WHERE id = 9

SELECT count(*), count(pay), count(DISTINCT pay), sum(pay), min(hired), max(name), bool_and(pay > 0), bool_or(boss = 9) FROM emp
----
6|5|4|831.00|2020-01-15|flo|t|f

SELECT count(*), sum(pay), string_agg(name, ',') FROM emp WHERE false
----
0|NULL|NULL

SELECT count(*) FROM emp HAVING false
----

SELECT * FROM (SELECT count(*) FROM emp) x WHERE false
----

SELECT dept % 2 AS odd, count(*) FILTER (WHERE pay > 100), string_agg(name, '+' ORDER BY hired DESC, id) FROM emp GROUP BY odd ORDER BY 1
----
0|1|di+cy
1|3|flo+bo+ana
NULL|0|ed

SELECT upper(left(name, 1)) || '.', (dept + 1) * 2 FROM emp GROUP BY left(name, 1), dept + 1 HAVING max(id) < 3 ORDER BY min(id) DESC
----
B.|4
A.|4

SELECT d.*, count(e.id) FROM dept d LEFT JOIN emp e ON e.dept = d.id GROUP BY d.id ORDER BY d.name
----
3|empty|NULL|0
2|sales|200|2
1|tools|500|3

SELECT sum(100 / (id - 1)) FILTER (WHERE id > 1), round(avg(id)), round(avg(pay), 1)::numeric(9,1), round(stddev(pay)::numeric, 2)::numeric(9,2) FROM emp WHERE id < 5
----
183|3|167.0|115.18

SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY pay), percentile_disc(0.3) WITHIN GROUP (ORDER BY pay DESC), mode() WITHIN GROUP (ORDER BY pay) FROM emp
----
100.5|250.00|100.50

SELECT dept, boss, count(*), grouping(dept, boss) FROM emp GROUP BY ROLLUP (dept, boss) ORDER BY 4, 1, 2
----
1|1|1|0
1|2|1|0
1|NULL|1|0
2|1|1|0
2|3|1|0
NULL|3|1|0
1|NULL|3|1
2|NULL|2|1
NULL|NULL|1|1
NULL|NULL|6|3

SELECT dept, pay > 100, count(*) FROM emp GROUP BY CUBE (dept, pay > 100) HAVING dept = 1 OR grouping(dept) = 1 ORDER BY 1, 2, 3
----
1|t|3
1|NULL|3
NULL|f|1
NULL|t|4
NULL|NULL|1
NULL|NULL|6

SELECT dept, boss, sum(id) FROM emp GROUP BY GROUPING SETS ((dept), (boss), ()) ORDER BY 1, 2, 3
----
1|NULL|9
2|NULL|7
NULL|1|5
NULL|2|6
NULL|3|9
NULL|NULL|1
NULL|NULL|5
NULL|NULL|21

SELECT * FROM (SELECT dept, count(*) FROM emp GROUP BY ROLLUP (dept)) x WHERE dept IS NULL ORDER BY 2
----
NULL|1
NULL|6

SELECT dept, count(*) FROM emp WHERE false GROUP BY ROLLUP (dept)
----
NULL|0

SELECT dept, count(*) FROM emp WHERE id < 3 GROUP BY GROUPING SETS (dept, dept, ()) ORDER BY 1
----
1|2
1|2
NULL|2

SELECT gap, count(*) FROM (VALUES (INTERVAL '40 days'), ('40 days'), ('1 month')) v(gap) GROUP BY gap ORDER BY gap
----
1 mon|1
40 days|2

SELECT DISTINCT dept, pay > 100 FROM emp ORDER BY dept DESC, 2
----
NULL|f
2|t
2|NULL
1|t

SELECT DISTINCT ON (dept) dept, name FROM emp ORDER BY dept, pay DESC NULLS LAST
----
1|ana
2|cy
NULL|ed

SELECT name AS id FROM emp ORDER BY id DESC LIMIT 2
----
flo
ed

SELECT name FROM emp ORDER BY pay NULLS FIRST, -id
----
di
ed
cy
bo
flo
ana

SELECT name, row_number() OVER w, rank() OVER (ORDER BY pay), dense_rank() OVER (ORDER BY pay DESC), ntile(2) OVER w, sum(pay) OVER w, count(*) OVER () FROM emp WINDOW w AS (PARTITION BY dept ORDER BY id) ORDER BY id
----
ana|1|5|2|1|300.00|6
bo|2|2|4|1|400.50|6
cy|1|2|4|1|100.50|6
di|2|6|1|2|100.50|6
ed|1|1|5|1|80.00|6
flo|3|4|3|2|650.50|6

SELECT lag(name) OVER w, lead(id, 2, 0) OVER w, first_value(name) OVER (w ROWS 1 PRECEDING), last_value(name) OVER (w ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING), nth_value(id, 2) OVER w FROM emp WINDOW w AS (ORDER BY id) ORDER BY id
----
NULL|3|ana|flo|NULL
ana|4|ana|flo|2
bo|5|bo|flo|2
cy|6|cy|flo|2
di|0|di|flo|2
ed|0|ed|flo|2

SELECT id, count(*) OVER (ORDER BY pay RANGE BETWEEN 20.5 PRECEDING AND 150 FOLLOWING), count(*) OVER (ORDER BY hired DESC RANGE INTERVAL '2 days' PRECEDING), sum(id) OVER (ORDER BY id RANGE BETWEEN 1 FOLLOWING AND 2 FOLLOWING) FROM emp ORDER BY id
----
1|1|1|5
2|4|2|7
3|4|1|9
4|1|1|11
5|3|1|6
6|2|1|NULL

SELECT id, sum(id) OVER (ORDER BY dept ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP), sum(id) FILTER (WHERE pay > 100) OVER (ORDER BY id) FROM emp ORDER BY id
----
1|12|1
2|12|3
3|14|6
4|14|6
5|16|6
6|12|12

SELECT dept, sum(pay), sum(sum(pay)) OVER (ORDER BY dept), rank() OVER (ORDER BY count(*) DESC) FROM emp GROUP BY dept ORDER BY rank() OVER (ORDER BY dept DESC)
----
NULL|80.00|831.00|3
2|100.50|751.00|2
1|650.50|650.50|1

SELECT * FROM (SELECT name, dept, row_number() OVER (PARTITION BY dept ORDER BY id) AS n FROM emp) x WHERE dept = 1 AND name > 'b' ORDER BY n
----
bo|1|2
flo|1|3

SELECT name, count(*) FROM emp GROUP BY dept
----
! invalid_query 1:8 "name" must appear in GROUP BY

SELECT 1 FROM emp WHERE count(*) > 1
----
! invalid_query 1:25

SELECT sum(max(id)) FROM emp
----
! invalid_query 1:12

SELECT rank() FROM emp
----
! invalid_query needs an OVER clause

SELECT sum(name) FROM emp
----
! type_mismatch 1:8

SELECT id FROM emp ORDER BY 2
----
! invalid_query position 2

SELECT DISTINCT dept FROM emp ORDER BY pay
----
! invalid_query DISTINCT

SELECT DISTINCT ON (dept) name FROM emp ORDER BY pay
----
! invalid_query DISTINCT ON
