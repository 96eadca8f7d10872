CREATE TABLE dept (id INTEGER PRIMARY KEY, name TEXT NOT NULL, budget INTEGER);
CREATE TABLE emp (id INTEGER PRIMARY KEY, name TEXT NOT NULL, dept INTEGER, pay NUMERIC(8,2), boss INTEGER, hired DATE);
INSERT INTO dept VALUES (1, 'tools', 500), (2, 'sales', 200), (3, 'empty', NULL);
INSERT INTO emp VALUES (1, 'ana', 1, 300, NULL, '2020-01-15'), (2, 'bo', 1, 100.5, 1, '2021-06-01'),
  (3, 'cy', 2, 100.5, 1, '2021-06-03'), (4, 'di', 2, NULL, 3, '2023-12-31'), (9, 'gone', 1, 1, 1, NULL)

CHECKPOINT

INSERT INTO emp VALUES (5, 'ed', NULL, 80, 3, NULL), (6, 'flo', 1, 250, 2, '2022-02-28'); DELETE FROM emp WHERE id = 9

SELECT name FROM emp WHERE pay > (SELECT avg(pay) FROM emp) ORDER BY 1
----
ana
flo

SELECT name, (SELECT count(*) FROM emp WHERE dept = d.id), (SELECT count(*) + 1 FROM emp WHERE dept = d.id), (SELECT coalesce(max(pay), -1.00) FROM emp WHERE dept = d.id) FROM dept d ORDER BY id
----
tools|3|4|300.00
sales|2|3|100.50
empty|0|1|-1.00

SELECT name FROM dept d WHERE 0 = (SELECT count(*) FROM emp WHERE dept = d.id)
----
empty

SELECT name, (SELECT count(*) FROM emp WHERE dept = d.id HAVING count(*) < 3), (SELECT count(*) FROM emp WHERE dept = d.id GROUP BY dept) FROM dept d ORDER BY id
----
tools|NULL|3
sales|2|2
empty|0|NULL

SELECT name, (SELECT 'in ' || name FROM dept WHERE id = e.dept), (SELECT coalesce(budget, 0) + e.id FROM dept WHERE id = e.id) FROM emp e ORDER BY id
----
ana|in tools|501
bo|in tools|202
cy|in sales|3
di|in sales|NULL
ed|NULL|NULL
flo|in tools|NULL

SELECT name, (SELECT count(*) FROM emp x WHERE x.pay > e.pay OR x.boss = e.dept) FROM emp e ORDER BY id
----
ana|2
bo|4
cy|2
di|1
ed|4
flo|3

SELECT name, (SELECT count(*) FROM dept WHERE e.dept IS NULL), (SELECT sum(budget + e.id) FROM dept) FROM emp e ORDER BY id
----
ana|0|702
bo|0|704
cy|0|706
di|0|708
ed|3|710
flo|0|712

SELECT name, (SELECT count(*) FROM emp x WHERE x.dept = e.dept AND x.boss = e.dept) FROM emp e ORDER BY id
----
ana|1
bo|1
cy|0
di|0
ed|0
flo|1

SELECT name, (SELECT name FROM emp x WHERE x.hired < e.hired ORDER BY hired DESC LIMIT 1 OFFSET 1) FROM emp e ORDER BY id
----
ana|NULL
bo|NULL
cy|ana
di|cy
ed|NULL
flo|bo

SELECT (SELECT name FROM emp WHERE dept = d.id) FROM dept d
----
! too_many_rows

SELECT (SELECT id FROM emp WHERE false), (SELECT id FROM emp WHERE id = 2)
----
NULL|2

SELECT id, CASE WHEN id = 3 THEN (SELECT name FROM emp WHERE dept = d.id) END FROM dept d ORDER BY id
----
1|NULL
2|NULL
3|NULL

SELECT CASE WHEN id > 5 THEN (SELECT id FROM emp) ELSE 0 END, CASE WHEN d.id = 1 THEN 0 ELSE (SELECT sum(id / (d.id - 1)) FROM emp) END FROM dept d ORDER BY id
----
0|0
0|21
0|9

SELECT (SELECT id, name FROM dept)
----
! invalid_query must have 1

SELECT name FROM dept WHERE id NOT IN (SELECT dept FROM emp)
----

SELECT name FROM dept WHERE id NOT IN (SELECT dept FROM emp WHERE dept IS NOT NULL)
----
empty

SELECT name FROM emp WHERE dept NOT IN (SELECT id FROM dept WHERE false) ORDER BY 1
----
ana
bo
cy
di
ed
flo

SELECT name, dept IN (SELECT id FROM dept WHERE id > 1), id IN (SELECT boss FROM emp), id NOT IN (SELECT boss FROM emp x WHERE x.dept = e.dept) FROM emp e ORDER BY id
----
ana|f|t|f
bo|f|t|f
cy|t|t|f
di|t|NULL|t
ed|NULL|NULL|t
flo|f|NULL|NULL

SELECT name, (dept, boss) IN (SELECT dept, id FROM emp), (dept, boss) NOT IN (SELECT id, budget FROM dept) FROM emp ORDER BY id
----
ana|NULL|NULL
bo|t|t
cy|f|t
di|t|t
ed|NULL|NULL
flo|t|t

SELECT NULL IN (SELECT id FROM dept), 2 IN (SELECT dept FROM emp), 7 IN (SELECT dept FROM emp), '2' IN (SELECT id FROM dept), 1.5 NOT IN (SELECT id FROM dept)
----
NULL|t|NULL|t|t

SELECT name FROM dept d WHERE 0 IN (SELECT count(*) FROM emp WHERE dept = d.id)
----
empty

SELECT name, pay > ALL (SELECT pay FROM emp x WHERE x.dept = e.dept AND x.id <> e.id), pay <= ANY (SELECT budget FROM dept), dept <> ANY (SELECT id FROM dept WHERE id = 1), dept = ALL (SELECT 1) FROM emp e ORDER BY id
----
ana|t|t|f|t
bo|f|t|f|t
cy|NULL|t|t|f
di|NULL|NULL|t|f
ed|t|t|NULL|NULL
flo|f|t|f|t

SELECT name FROM emp e WHERE EXISTS (SELECT FROM emp x WHERE x.boss = e.id AND x.dept <> e.dept) OR NOT EXISTS (SELECT 1 FROM dept WHERE id = e.dept LIMIT 1) ORDER BY 1
----
ana
ed

SELECT name FROM dept d WHERE EXISTS (SELECT max(pay) FROM emp WHERE dept = d.id) AND NOT EXISTS (SELECT 1 FROM emp WHERE dept = d.id LIMIT 0) ORDER BY 1
----
empty
sales
tools

SELECT name FROM dept d WHERE NOT EXISTS (SELECT 1 FROM emp e WHERE e.dept = d.id AND NOT EXISTS (SELECT 1 FROM emp b WHERE b.id = e.boss AND b.pay > d.budget / 4)) ORDER BY 1
----
empty
sales

SELECT name, (SELECT count(*) FROM (SELECT id FROM emp WHERE dept = d.id UNION SELECT boss FROM emp WHERE pay < d.budget) u) FROM dept d ORDER BY id
----
tools|5
sales|3
empty|0

SELECT name, (SELECT count(*) FROM emp a LEFT JOIN emp b ON b.boss = a.id AND b.dept = d.id), (SELECT count(*) FROM (SELECT * FROM emp WHERE dept = d.id) a FULL JOIN dept b ON a.id = b.id) FROM dept d ORDER BY id
----
tools|6|4
sales|6|4
empty|6|3

SELECT name, (SELECT max(r) FROM (SELECT rank() OVER (ORDER BY pay) AS r FROM emp WHERE dept = d.id) x) FROM dept d ORDER BY id
----
tools|3
sales|2
empty|NULL

SELECT dept, (SELECT name FROM dept WHERE id = e.dept), sum(pay) - (SELECT min(budget) FROM dept) FROM emp e GROUP BY dept HAVING count(*) IN (SELECT id FROM dept WHERE id <> e.dept) ORDER BY 1
----
1|tools|450.50

SELECT (SELECT name FROM dept WHERE id = e.dept) AS d, sum((SELECT count(*) FROM emp x WHERE x.boss = e.id)) FROM emp e GROUP BY d ORDER BY d
----
sales|2
tools|3
NULL|0

SELECT (SELECT name FROM dept WHERE id = e.id) FROM emp e GROUP BY dept
----
! invalid_query must appear in GROUP BY

SELECT name FROM emp e ORDER BY (SELECT count(*) FROM emp x WHERE x.boss = e.id) DESC, name LIMIT 3
----
ana
cy
bo

SELECT name FROM emp ORDER BY id LIMIT (SELECT count(*) FROM dept)
----
ana
bo
cy

SELECT count(*) FROM generate_series((SELECT min(hired) FROM emp), (SELECT max(hired) FROM emp), INTERVAL '1 year')
----
4
