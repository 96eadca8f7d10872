CREATE TABLE stock (id INTEGER PRIMARY KEY, name VARCHAR(5) NOT NULL DEFAULT 'none', qty SMALLINT DEFAULT -1, price NUMERIC(6,2));
INSERT INTO stock VALUES (1, 'a', 1, 1.005), (2, DEFAULT, DEFAULT, '2.5'); INSERT INTO stock (price, id) VALUES (NULL, 3); INSERT INTO stock VALUES (4)

SELECT * FROM stock ORDER BY id
----
1|a|1|1.01
2|none|-1|2.50
3|none|-1|NULL
4|none|-1|NULL

INSERT INTO stock VALUES (5), (1)
----
! duplicate_key

INSERT INTO stock VALUES (5, NULL)
----
! not_null_violation name

INSERT INTO stock VALUES (5, 'too long')
----
! out_of_range

INSERT INTO stock VALUES (5, 'a', 40000)
----
! out_of_range qty

INSERT INTO stock VALUES (5, 'a', 'many')
----
! invalid_value 1:35 qty

INSERT INTO stock (id, nme) VALUES (5, 'a')
----
! unknown_column 1:24 did you mean "name"?

INSERT INTO stock (id, name) VALUES (5)
----
! invalid_query 1 values for 2 columns

UPDATE stock SET qty = 1 / (id - 3)
----
! division_by_zero

INSERT INTO stock SELECT id + 10, name, qty, NULL FROM stock WHERE id < 3

CHECKPOINT

UPDATE stock s SET qty = s.qty + 10, price = qty WHERE id IN (SELECT id - 10 FROM stock); UPDATE stock SET (name, qty) = ('z', DEFAULT) WHERE id = 11

UPDATE stock SET id = id + 100 WHERE id > 10; DELETE FROM stock WHERE price IS NULL AND id = (SELECT max(id) FROM stock WHERE id < 100)

UPDATE stock SET id = 1 WHERE id = 2
----
! duplicate_key

.restart

SELECT * FROM stock ORDER BY id
----
1|a|11|1.00
2|none|9|-1.00
3|none|-1|NULL
111|z|-1|NULL
112|none|-1|NULL

INSERT INTO stock (id, qty) VALUES (1, 5), (7, 5), (7, 6) ON CONFLICT DO NOTHING;
INSERT INTO stock AS s (id, qty) VALUES (1, 5), (2, 50), (8, 5) ON CONFLICT (id) DO UPDATE SET qty = s.qty + excluded.qty WHERE excluded.qty < 10

INSERT INTO stock (id) VALUES (1), (1) ON CONFLICT (id) DO UPDATE SET qty = 0
----
! duplicate_key twice

INSERT INTO stock (id) VALUES (1) ON CONFLICT (name) DO NOTHING
----
! invalid_query primary key

SELECT * FROM stock ORDER BY id
----
1|a|16|1.00
2|none|9|-1.00
3|none|-1|NULL
7|none|5|NULL
8|none|5|NULL
111|z|-1|NULL
112|none|-1|NULL

CREATE TABLE moves (id INTEGER, qty INTEGER); INSERT INTO moves VALUES (1, 7), (1, 7), (2, 8), (111, 0); INSERT INTO moves DEFAULT VALUES

UPDATE stock SET qty = m.qty FROM moves m WHERE m.id = stock.id; DELETE FROM stock USING moves WHERE moves.id = stock.id AND moves.qty = 0;
UPDATE moves SET qty = qty + 1 WHERE id = 1; DELETE FROM moves WHERE id = 2

SELECT id, qty FROM stock UNION ALL SELECT * FROM moves ORDER BY 1, 2
----
1|7
1|8
1|8
2|8
3|-1
7|5
8|5
111|0
112|-1
NULL|NULL

BEGIN; DELETE FROM stock; CREATE TABLE draft (a INT); INSERT INTO draft VALUES (1); ROLLBACK; SELECT count(*) FROM stock
----
6

SELECT * FROM draft
----
! unknown_table

BEGIN; TRUNCATE moves; INSERT INTO moves VALUES (1, 1); UPDATE moves SET qty = qty + 1; COMMIT; SELECT * FROM moves
----
1|2

CREATE TABLE copy (k, label) AS SELECT id, name || '!', price FROM stock WHERE id < 3; CREATE TABLE IF NOT EXISTS copy (x INT); SELECT k, label, price FROM copy ORDER BY k
----
1|a!|1.00
2|none!|-1.00

CREATE TABLE copy (x INT)
----
! already_exists

WITH low AS (SELECT 1 AS k) DELETE FROM copy WHERE k IN (SELECT k FROM low); SELECT k FROM copy
----
2

CREATE VIEW cheap AS SELECT *, qty * 2 AS twice FROM stock WHERE id < 3; CREATE VIEW cheap_ids (n) AS SELECT id FROM cheap;
ALTER TABLE stock ADD COLUMN note TEXT NOT NULL DEFAULT 'old', ADD twice INT

.restart

SELECT * FROM cheap JOIN cheap_ids ON n = id ORDER BY id
----
1|a|7|1.00|14|1
2|none|8|-1.00|16|2

DROP TABLE stock
----
! in_use view "cheap"

ALTER TABLE stock DROP COLUMN qty
----
! in_use view "cheap"

DROP TABLE cheap
----
! invalid_query DROP VIEW

CREATE OR REPLACE VIEW cheap_ids (n) AS SELECT id FROM cheap WHERE id > 1; SELECT * FROM cheap_ids
----
2

DROP VIEW cheap CASCADE; DROP VIEW IF EXISTS cheap_ids; DROP TABLE IF EXISTS nothing, copy

ALTER TABLE stock RENAME COLUMN qty TO quantity; ALTER TABLE stock DROP COLUMN twice, DROP COLUMN IF EXISTS nothing;
ALTER TABLE stock ALTER COLUMN quantity TYPE BIGINT, ALTER price TYPE TEXT, ALTER note SET DEFAULT 'new', ALTER name DROP NOT NULL;
ALTER TABLE stock RENAME TO goods; INSERT INTO goods (id, name, quantity) VALUES (9, NULL, 5000000000)

ALTER TABLE goods ALTER quantity TYPE INTEGER
----
! out_of_range quantity

ALTER TABLE goods ALTER name SET NOT NULL
----
! not_null_violation name

ALTER TABLE goods ADD weight INTEGER NOT NULL
----
! not_null_violation weight

ALTER TABLE goods ALTER price TYPE INTEGER USING length(price)

.restart

SELECT * FROM goods ORDER BY id
----
1|a|7|4|old
2|none|8|5|old
3|none|-1|NULL|old
7|none|5|NULL|old
8|none|5|NULL|old
9|NULL|5000000000|NULL|new
112|none|-1|NULL|old
