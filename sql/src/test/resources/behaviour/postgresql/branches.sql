CREATE TABLE o (id INTEGER PRIMARY KEY, x INTEGER);
CREATE TABLE t (id INTEGER PRIMARY KEY, k INTEGER, x INTEGER, f DOUBLE PRECISION);
CREATE VIEW tenths AS SELECT id, 10 / x AS y FROM t;
CREATE VIEW plain AS SELECT id, k, x FROM t;
INSERT INTO o VALUES (1, 5), (2, 0), (3, NULL), (4, 2);
INSERT INTO t VALUES (1, 1, 5, 1), (2, 2, 0, 1e308), (3, 2, 1, 1e308), (4, 4, 2, 2), (5, NULL, 0, 3)

SELECT id, CASE WHEN id > 9 THEN (SELECT sum(10 / x) FROM t) ELSE 0 END FROM o ORDER BY id
----
1|0
2|0
3|0
4|0

SELECT id, CASE WHEN id > 3 THEN (SELECT sum(10 / x) FROM t) ELSE 0 END FROM o ORDER BY id
----
! division_by_zero

SELECT id, CASE WHEN id > 3 THEN (SELECT sum(10 / x) FROM t WHERE x <> 0) ELSE 0 END FROM o ORDER BY id
----
1|0
2|0
3|0
4|17

SELECT CASE WHEN false THEN (SELECT max(10 / x) FROM t) END, CASE WHEN true THEN 1 ELSE (SELECT id FROM t) END
----
NULL|1

SELECT count(CASE WHEN id > 9 THEN (SELECT count(*) FROM t WHERE 10 / x > 1) END), count(CASE WHEN id > 9 THEN (SELECT 1 / count(*) FROM t WHERE id > 9) END), count(CASE WHEN id > 9 THEN (SELECT sum(f) FROM t) END) FROM o
----
0|0|0

SELECT count(CASE WHEN id > 9 THEN (SELECT count(*) FROM t a JOIN t b ON 10 / a.x = b.id WHERE 10 / b.x > 0) END), count(CASE WHEN id > 9 THEN (SELECT max((SELECT id FROM t b WHERE b.k = a.k)) FROM t a) END) FROM o
----
0|0

SELECT count(CASE WHEN id > 9 THEN (SELECT max(y) FROM tenths) END), count(CASE WHEN id > 9 THEN (SELECT id FROM t ORDER BY 10 / x LIMIT 1) END), count(CASE WHEN id > 9 THEN (SELECT max(n) FROM (SELECT ntile(x - 5) OVER (PARTITION BY id) AS n FROM t) w) END) FROM o
----
0|0|0

SELECT id, CASE WHEN id > 9 THEN (SELECT max(10 / x) FROM plain) END, (SELECT count(*) FROM plain) FROM o ORDER BY id
----
1|NULL|5
2|NULL|5
3|NULL|5
4|NULL|5

WITH w AS (SELECT * FROM t) SELECT id, CASE WHEN id > 9 THEN (SELECT count(*) FROM w WHERE 10 / x > 0) END, (SELECT count(*) FROM w) FROM o ORDER BY id
----
1|NULL|5
2|NULL|5
3|NULL|5
4|NULL|5

SELECT id, CASE WHEN id <> 2 THEN (SELECT sum(10 / x) FROM t WHERE k = o.id) END, CASE WHEN id <> 2 THEN (SELECT count(*) FROM t WHERE k = o.id AND 10 / x > 2) END, CASE WHEN id <> 2 THEN (SELECT 10 / x FROM t WHERE k = o.id) END FROM o ORDER BY id
----
1|2|0|2
2|NULL|NULL|NULL
3|NULL|0|NULL
4|5|1|5

SELECT id, CASE WHEN id <> 1 THEN (SELECT sum(10 / x) FROM t WHERE k = o.id) END FROM o ORDER BY id
----
! division_by_zero

SELECT id, CASE WHEN id <> 2 THEN (SELECT sum(f) FROM t WHERE k = o.id) END, CASE WHEN id <> 2 THEN (SELECT id FROM t WHERE k = o.id ORDER BY 10 / x LIMIT 1) END, CASE WHEN id <> 2 THEN (SELECT max((SELECT id FROM t b WHERE b.k = a.k)) FROM t a WHERE a.k = o.id) END FROM o ORDER BY id
----
1|1|1|1
2|NULL|NULL|NULL
3|NULL|NULL|NULL
4|2|4|4

SELECT id, CASE WHEN x <> 0 THEN (SELECT count(*) FROM t WHERE k = 10 / o.x) END, CASE WHEN x <> 0 THEN 10 / x IN (SELECT k FROM t) END, CASE WHEN id > 9 THEN (SELECT count(*) FROM t WHERE 10 / x = o.id) END FROM o ORDER BY id
----
1|2|t|NULL
2|NULL|NULL|NULL
3|NULL|NULL|NULL
4|0|NULL|NULL

SELECT id, CASE WHEN id <> 2 THEN x IN (SELECT 10 / x FROM t WHERE k = o.id) END, CASE WHEN id <> 2 THEN x > ALL (SELECT 10 / x FROM t WHERE k = o.id) END, CASE WHEN id <> 2 THEN EXISTS (SELECT FROM t WHERE k BETWEEN o.id AND o.id AND 10 / x = 5) END FROM o ORDER BY id
----
1|f|t|f
2|NULL|NULL|NULL
3|f|t|f
4|f|f|t

SELECT id, coalesce(x, (SELECT id FROM t WHERE k = o.id), -1), coalesce(id, (SELECT max(10 / x) FROM t)), coalesce(NULL, x, (SELECT count(10 / x) FROM t WHERE k = o.id)) FROM o ORDER BY id
----
1|5|1|5
2|0|2|0
3|-1|3|0
4|2|4|2

SELECT id, id <> 2 AND (SELECT x FROM t WHERE k = o.id) > 2, id = 2 OR (SELECT sum(10 / x) FROM t WHERE k = o.id) > 2, x > 0 AND EXISTS (SELECT FROM t WHERE k BETWEEN o.id AND o.id AND 10 / x > 2), x = 0 OR NOT EXISTS (SELECT FROM t WHERE k BETWEEN o.id AND o.id AND 10 / x > 2) FROM o ORDER BY id
----
1|t|f|f|t
2|f|t|f|t
3|NULL|NULL|f|t
4|f|t|t|f

SELECT id FROM o WHERE id = 2 OR 5 IN (SELECT 10 / x FROM t WHERE k = o.id) ORDER BY id
----
2
4

SELECT a.id, CASE WHEN a.x <> 0 THEN CASE WHEN 10 / b.x > 2 THEN (SELECT sum(10 / x) FROM t WHERE k = a.id) END END FROM o a JOIN o b ON a.id = b.id ORDER BY 1
----
1|NULL
2|NULL
3|NULL
4|5

SELECT k, CASE WHEN count(*) = 1 THEN (SELECT 10 / x FROM t b WHERE b.k = a.k) END FROM t a GROUP BY k ORDER BY k
----
1|2
2|NULL
4|5
NULL|NULL

SELECT count(CASE WHEN random() < 0 THEN (SELECT max(10 / x) FROM t) END), count(coalesce(random(), (SELECT id FROM t))), count(CASE WHEN x <> 0 THEN CASE random() / x WHEN 2 THEN 0 ELSE 1 END END) FROM o
----
0|4|2

SELECT count(CASE WHEN random() < 0.5 THEN (SELECT max(x + 1) FROM t) ELSE (SELECT max(x + n) FROM t WHERE k = n % 2 + 1) END) FROM generate_series(1, 500) n
----
500

SELECT id, (SELECT sum(CASE WHEN a.x > 9 THEN (SELECT max(10 / x) FROM t) ELSE 1 END) FROM t a WHERE a.k = o.id), (SELECT sum(CASE WHEN a.x > o.x THEN (SELECT max(x + 1) FROM t) ELSE 1 END) FROM t a WHERE a.k = o.id) FROM o ORDER BY id
----
1|1|1
2|2|7
3|NULL|NULL
4|1|1

SELECT id, CASE WHEN id <> 2 THEN (SELECT sum(CASE WHEN a.x > 2 THEN (SELECT max(x + 1) FROM t) ELSE 10 / a.x END) FROM t a WHERE a.k = o.id) END FROM o ORDER BY id
----
1|6
2|NULL
3|NULL
4|5

SELECT count((SELECT CASE WHEN random() < 0.5 THEN (SELECT max(x + 1) FROM t) ELSE 0 END FROM t a WHERE a.id = n % 2 + 1)) FROM generate_series(1, 500) n
----
500

SELECT id, (SELECT r = r FROM (SELECT random() AS r FROM t WHERE id = o.id) s), (WITH w AS (SELECT random() AS r FROM t WHERE id = o.id) SELECT count(*) FROM w a JOIN w b ON a.r = b.r) FROM o ORDER BY id
----
1|t|1
2|t|1
3|t|1
4|t|1

SELECT sum((SELECT 10 / x FROM t WHERE k = o.id)) FILTER (WHERE id <> 2), count(*) FROM o
----
7|4

SELECT k, sum((SELECT 10 / x FROM t b WHERE b.k = a.k)) FILTER (WHERE k <> 2) OVER (ORDER BY k) FROM t a GROUP BY k ORDER BY k
----
1|2
2|2
4|7
NULL|7

SELECT bool_and(a = b) FROM (SELECT r AS a, r + 0 AS b FROM (SELECT random() AS r FROM generate_series(1, 100)) s) u
----
t

SELECT count(n + 1) FILTER (WHERE random() < 0.5) BETWEEN 4400 AND 5600 FROM generate_series(1, 10000) n
----
t

SELECT min(nullif(floor(random() * 2), 0)) FROM generate_series(1, 200) n
----
1

INSERT INTO o VALUES (1, 1), (9, 2) ON CONFLICT (id) DO UPDATE SET x = (SELECT x FROM t WHERE k = excluded.x); SELECT id, x FROM o ORDER BY id
----
1|5
2|0
3|NULL
4|2
9|2

UPDATE o SET x = CASE WHEN id <> 2 THEN (SELECT 10 / x FROM t WHERE k = o.id) ELSE 7 END; SELECT id, x FROM o ORDER BY id
----
1|2
2|7
3|NULL
4|5
9|NULL
