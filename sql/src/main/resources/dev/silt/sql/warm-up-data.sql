SET disabled_optimizations = 'plan_cache';

CREATE TABLE stores (id INTEGER PRIMARY KEY, name VARCHAR NOT NULL, area VARCHAR NOT NULL);
INSERT INTO stores SELECT n, 'store ' || n, 'area ' || n % 5 FROM generate_series(0, 39) n;

CREATE TABLE people (id BIGINT PRIMARY KEY, name VARCHAR NOT NULL, store INTEGER NOT NULL, tier VARCHAR, credit DECIMAL(12,2));
INSERT INTO people
SELECT n, 'person ' || n * 7919 % 100003, n % 40, CASE WHEN n % 9 > 0 THEN 'tier ' || n % 4 END, n * 37 % 9000 * 0.25
FROM generate_series(0, 69999) n;

CREATE TABLE sales (
  basket BIGINT, line INTEGER, person BIGINT NOT NULL, item INTEGER NOT NULL, units DECIMAL(12,2) NOT NULL,
  price DECIMAL(12,2) NOT NULL, rebate DECIMAL(12,2) NOT NULL, weight DOUBLE PRECISION, sold DATE NOT NULL,
  paid DATE NOT NULL, seen TIMESTAMPTZ NOT NULL, state VARCHAR NOT NULL, channel VARCHAR NOT NULL, note VARCHAR,
  PRIMARY KEY (basket, line));
INSERT INTO sales
SELECT n / 4 * 3, n % 4, n / 4 * 7919 % 70000, n * 4409 % 20011, n % 47 + 1, n * 613 % 900001 * 0.01, n % 11 * 0.01,
  n % 977 / 8.0, DATE '2020-01-01' + (n / 4 * 31 % 1400)::integer, DATE '2020-01-01' + (n * 17 % 1400)::integer,
  TIMESTAMPTZ '2020-01-01 00:00:00Z' + n * INTERVAL '5 minutes', 'state ' || n % 3, 'channel ' || n * 5 % 7,
  CASE WHEN n % 50 > 0 THEN 'left at door ' || n * 271 % 100003 || ' by courier ' || n % 89 END
FROM generate_series(0::bigint, 199999) n;

UPDATE sales SET price = price + 1, state = 'state 0' WHERE basket % 101 = 0;
DELETE FROM sales WHERE item % 173 = 0;
INSERT INTO sales
SELECT basket + 1, line, person, item, units, price, rebate, weight, sold, paid, seen, state, channel, note
FROM sales WHERE basket % 151 = 0;
