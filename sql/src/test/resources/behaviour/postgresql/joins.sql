CREATE TABLE dept (id INTEGER PRIMARY KEY, name TEXT NOT NULL, budget INTEGER);
CREATE TABLE emp (id INTEGER PRIMARY KEY, name TEXT NOT NULL, dept INTEGER, pay NUMERIC(8,2), boss INTEGER, hired DATE);
INSERT INTO dept VALUES (1, 'tools', 500), (2, 'sales', 200), (3, 'empty', NULL);
INSERT INTO emp VALUES (1, 'ana', 1, 300, NULL, '2020-01-15'), (2, 'bo', 1, 100.5, 1, '2021-06-01'),
  (3, 'cy', 2, 100.5, 1, '2021-06-03'), (4, 'di', 2, NULL, 3, '2023-12-31'), (9, 'gone', 1, 1, 1, NULL)

CHECKPOINT

INSERT INTO emp VALUES (5, 'ed', NULL, 80, 3, NULL), (6, 'flo', 1, 250, 2, '2022-02-28'); DELETE FROM emp WHERE id = 9

SELECT e.name, d.name FROM emp e JOIN dept d ON d.id = e.dept ORDER BY e.id
----
ana|tools
bo|tools
cy|sales
di|sales
flo|tools

SELECT e.name, d.name FROM emp e LEFT JOIN dept d ON d.id = e.dept AND d.budget > 300 ORDER BY e.id
----
ana|tools
bo|tools
cy|NULL
di|NULL
ed|NULL
flo|tools

SELECT e.name, d.name FROM emp e LEFT JOIN dept d ON d.id = e.dept WHERE d.budget IS NULL ORDER BY e.id
----
ed|NULL

SELECT * FROM emp e RIGHT JOIN dept d ON d.id = e.dept AND e.pay > 200 ORDER BY d.id, e.id
----
1|ana|1|300.00|NULL|2020-01-15|1|tools|500
6|flo|1|250.00|2|2022-02-28|1|tools|500
NULL|NULL|NULL|NULL|NULL|NULL|2|sales|200
NULL|NULL|NULL|NULL|NULL|NULL|3|empty|NULL

SELECT e.name, d.name FROM emp e FULL JOIN dept d ON d.id = e.dept AND e.id > 2 ORDER BY 1, 2
----
ana|NULL
bo|NULL
cy|sales
di|sales
ed|NULL
flo|tools
NULL|empty

SELECT e.name, d.name FROM emp e FULL JOIN dept d ON d.id = e.dept WHERE coalesce(e.pay, 0) < 90 ORDER BY 1, 2
----
di|sales
ed|NULL
NULL|empty

SELECT * FROM dept JOIN emp USING (id) ORDER BY id
----
1|tools|500|ana|1|300.00|NULL|2020-01-15
2|sales|200|bo|1|100.50|1|2021-06-01
3|empty|NULL|cy|2|100.50|1|2021-06-03

SELECT id, dept.id, v.id FROM dept FULL JOIN (VALUES (3), (4)) v(id) USING (id) ORDER BY 1
----
1|1|NULL
2|2|NULL
3|3|3
4|NULL|4

SELECT * FROM (SELECT id AS dept, budget FROM dept) d NATURAL RIGHT JOIN (SELECT name, dept FROM emp) e ORDER BY name
----
1|500|ana
1|500|bo
2|200|cy
2|200|di
NULL|NULL|ed
1|500|flo

SELECT a.name, b.name FROM emp a JOIN emp b ON a.pay > b.pay + 150 OR a.id = b.id + 5 ORDER BY 1, 2
----
ana|bo
ana|cy
ana|ed
flo|ana
flo|ed

SELECT count(*) FROM emp CROSS JOIN dept, generate_series(1, 2)
----
36

SELECT count(*) FROM emp a, dept d RIGHT JOIN emp b ON d.id = b.id
----
36

SELECT d.name, e.name, b.name FROM dept d LEFT JOIN (emp e JOIN emp b ON b.id = e.boss) ON e.dept = d.id ORDER BY 1, 2
----
empty|NULL|NULL
sales|cy|ana
sales|di|cy
tools|bo|ana
tools|flo|bo

SELECT d.name, x.one FROM dept d LEFT JOIN (SELECT dept, 1 AS one FROM emp WHERE id = 3) x ON x.dept = d.id ORDER BY 1
----
empty|NULL
sales|1
tools|NULL

SELECT a.id, b.id FROM emp a JOIN emp b ON a.pay IS NOT DISTINCT FROM b.pay AND a.id <= b.id WHERE a.id IN (2, 4) ORDER BY 1, 2
----
2|2
2|3
4|4

SELECT e.name FROM emp e, dept d WHERE (e.dept = d.id AND d.name = 'tools' AND e.pay > 260) OR (e.dept = d.id AND d.name = 'sales' AND e.boss = 3) ORDER BY 1
----
ana
di

SELECT d.name, top.name FROM dept d, LATERAL (SELECT name FROM emp WHERE dept = d.id ORDER BY pay DESC NULLS LAST LIMIT 2) top ORDER BY 1, 2
----
sales|cy
sales|di
tools|ana
tools|flo

SELECT d.name, t.* FROM dept d LEFT JOIN LATERAL (SELECT name, d.budget - pay AS rest FROM emp WHERE dept = d.id) t ON t.rest > 200 ORDER BY 1, 2
----
empty|NULL|NULL
sales|NULL|NULL
tools|bo|399.50
tools|flo|250.00

SELECT d.name, t.n FROM dept d CROSS JOIN LATERAL (SELECT count(*) AS n FROM emp WHERE dept = d.id) t ORDER BY 1
----
empty|0
sales|2
tools|3

SELECT d.id, v.* FROM dept d, LATERAL (VALUES ('budget', d.budget), ('id', d.id)) v(k, n) ORDER BY 1, 2
----
1|budget|500
1|id|1
2|budget|200
2|id|2
3|budget|NULL
3|id|3

SELECT d.name, e.name FROM dept d LEFT JOIN emp e ON e.dept = d.id AND e.pay = (SELECT max(pay) FROM emp WHERE dept = d.id) ORDER BY 1
----
empty|NULL
sales|cy
tools|ana

SELECT dept FROM emp UNION SELECT id FROM dept UNION SELECT NULL ORDER BY 1
----
1
2
3
NULL

SELECT dept FROM emp INTERSECT SELECT budget FROM dept
----
NULL

SELECT dept FROM emp EXCEPT ALL SELECT id FROM dept ORDER BY dept
----
1
1
2
NULL

SELECT dept FROM emp INTERSECT ALL SELECT boss FROM emp ORDER BY 1
----
1
1
2
NULL

SELECT 1 UNION ALL SELECT 2 INTERSECT SELECT 3 EXCEPT SELECT 4
----
1

SELECT hired FROM emp WHERE id = 1 UNION ALL SELECT '2000-01-01' ORDER BY 1
----
2000-01-01
2020-01-15

SELECT id FROM emp UNION SELECT id, name FROM dept
----
! invalid_query same number of columns

SELECT id FROM emp UNION SELECT name FROM dept
----
! type_mismatch

WITH totals(d, total) AS MATERIALIZED (SELECT dept, sum(pay) FROM emp GROUP BY 1), top AS (SELECT max(total) AS most FROM totals)
SELECT d, total FROM totals, top WHERE total < most ORDER BY d
----
2|100.50
NULL|80.00

WITH emp AS (SELECT * FROM emp WHERE id < 3) SELECT a.id, b.id FROM emp a JOIN emp b ON b.boss = a.id
----
1|2

WITH r AS (SELECT random() AS x FROM emp) SELECT count(*) FROM r a JOIN r b ON a.x = b.x
----
6

TABLE dept ORDER BY name LIMIT 1
----
3|empty|NULL

SELECT e.name, d.name, b.name FROM emp e FULL JOIN dept d ON d.id = e.dept JOIN emp b ON b.id = d.id WHERE d.id > 1 ORDER BY 1, 2
----
cy|sales|bo
di|sales|bo
NULL|empty|cy

SELECT e.id, d.id FROM (SELECT * FROM emp WHERE dept = 1) e FULL JOIN dept d ON d.id = e.dept WHERE d.name > 'a' ORDER BY 1, 2
----
1|1
2|1
6|1
NULL|2
NULL|3
