SET TIME ZONE 'Europe/Berlin'; SELECT TIMESTAMPTZ '2024-07-01 00:30'::date, TIMESTAMPTZ '2024-07-01 00:00Z', current_setting('TimeZone')
----
2024-07-01|2024-07-01 02:00:00+02|Europe/Berlin

RESET ALL; SELECT TIMESTAMPTZ '2024-07-01 00:30'::date, TIMESTAMPTZ '2024-07-01 00:00Z', current_setting('TimeZone')
----
2024-07-01|2024-07-01 00:00:00+00|UTC

SET timezon = 'UTC'
----
! invalid_option did you mean "timezone"?

SET disabled_optimizations = 'speed'
----
! invalid_option join_order

SHOW server_version_num
----
150000

CREATE TABLE t (a INTEGER); INSERT INTO t VALUES (1); SELEC
----
! syntax_error

BEGIN; CREATE TABLE t (a INTEGER); SELECT 1 / 0
----
! division_by_zero

SELECT 1
----
! invalid_transaction_state ROLLBACK

COMMIT; CREATE TABLE t (a INTEGER); BEGIN READ ONLY; INSERT INTO t VALUES (1)
----
! invalid_transaction_state READ ONLY

ROLLBACK

SELECT bool_and(floor(random() * 2) IN (n - n, n - n + 1) AND floor(random() * 2) <> ANY (VALUES (0), (1))) FROM generate_series(1, 200) n
----
t
