CREATE TABLE Orders (Id BIGINT PRIMARY KEY, placed DATE NOT NULL, total DECIMAL(12,2) DEFAULT 0, note VARCHAR(9)) ORDER BY (placed);
INSERT INTO ORDERS (id, placed) VALUES (1, '2024-01-02'), (2, '2024-01-01');
CREATE VIEW recent AS SELECT id FROM orders

SELECT name, row_count, row_groups, pending_changes > 0 FROM system.tables
----
Orders|2|0|t

CHECKPOINT orders; SELECT row_groups, pending_changes, bytes_on_disk > 0 FROM system.tables
----
1|0|t

DESCRIBE "orders"
----
Id|BIGINT|f|NULL|1|2
placed|DATE|f|NULL|NULL|1
total|DECIMAL(12,2)|t|0.00|NULL|NULL
note|VARCHAR(9)|t|NULL|NULL|NULL

SHOW TABLES
----
Orders
recent

SELECT table_name, column_name, ordinal_position, data_type, is_nullable, numeric_scale FROM information_schema.columns
WHERE table_schema = 'public' AND column_name IN ('Id', 'total') ORDER BY 1, 3
----
Orders|Id|1|bigint|NO|NULL
Orders|total|3|numeric|YES|2
recent|Id|1|bigint|YES|NULL

SELECT * FROM recent ORDER BY 1
----
1
2

CREATE OR REPLACE VIEW recent AS SELECT total FROM orders WHERE id = 1

SELECT * FROM recent ORDER BY 1
----
0.00

CREATE OR REPLACE VIEW recent AS SELECT * FROM recent
----
! in_use refers to itself

SELECT state, error FROM system.queries WHERE sql LIKE '%FROM recent' AND error LIKE '%itself%' OR state = 'running' ORDER BY id DESC LIMIT 1
----
running|NULL

CREATE TABLE latest ORDER BY (placed) AS SELECT placed FROM orders WITH NO DATA; SELECT count(*) FROM latest
----
0

UPDATE orders SET id = 3 - id; SELECT id, placed FROM orders ORDER BY 1
----
1|2024-01-01
2|2024-01-02

DELETE FROM system.tables
----
! invalid_query is a view

CHECKPOINT order_s
----
! unknown_table 1:12 did you mean "Orders"?
