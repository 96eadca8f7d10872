CREATE TABLE t (id INTEGER PRIMARY KEY, tags TEXT); INSERT INTO t VALUES (1, 'a,b'), (2, '{c}')

SELECT string_to_array(tags, ',') || 'x' FROM t
----
! unsupported an array as a value

SELECT length(conkey) FROM pg_constraint
----
! unsupported an array as a value

SELECT conkey FROM pg_constraint ORDER BY 1
----
! unsupported an array as a value

SELECT tags[1] FROM t
----
! type_mismatch expected an array

SELECT u FROM t, unnest(string_to_array(tags, ',')) u
----
! unsupported neither constant

SELECT u FROM string_to_array('a,b,c', ',') s, unnest(s) u
----
! unsupported expanding an array

SELECT array_to_string(ARRAY(SELECT id FROM t ORDER BY id DESC), ',')
----
! unsupported several rows

SELECT array_agg(polname) FROM pg_policy
----
! unknown_function

SELECT count(*), pg_backend_pid() FROM pg_policy
----
! unknown_function

SELECT (SELECT count(p.oid)), pg_backend_pid() FROM pg_policy p
----
! unsupported

SELECT pg_backend_pid() FROM t LEFT JOIN pg_policy ON true
----
! unknown_function

WITH pg_policy AS (SELECT 1) SELECT pg_backend_pid() FROM pg_policy
----
! unknown_function

SELECT count(*) FROM pg_trigger
----
0

CREATE TABLE pg_trigger (a INTEGER); INSERT INTO pg_trigger VALUES (1)

SELECT count(*) FROM pg_trigger
----
1

SELECT pg_backend_pid() FROM pg_trigger
----
! unknown_function

CREATE TABLE pg_catalog.mine (a INTEGER)
----
! invalid_query only Silt changes
