CREATE TABLE t (a INTEGER)

WITH RECURSIVE r AS (SELECT 1 UNION ALL SELECT * FROM r) SELECT * FROM r
----
! unsupported recursive WITH

SELECT * FROM t, generate_series(1, a)
----
! unsupported generate_series

SELECT ARRAY[1]
----
! unsupported an array

SELECT sum(a) OVER (ORDER BY a GROUPS 1 PRECEDING) FROM t
----
! unsupported GROUPS

SELECT (SELECT max(t.a)) FROM t
----
! unsupported outer query

DELETE FROM t RETURNING a
----
! unsupported RETURNING

SELECT a FROM t FOR UPDATE
----
! unsupported FOR

CREATE INDEX i ON t (a)
----
! unsupported ORDER BY

CREATE TABLE u (a INTEGER UNIQUE)
----
! unsupported UNIQUE

CREATE TABLE u (a SERIAL)
----
! unsupported SERIAL

CREATE TABLE u (a INTEGER[])
----
! unsupported array types

CREATE TABLE u (at TIMESTAMPTZ DEFAULT now())
----
! unsupported DEFAULT

BEGIN ISOLATION LEVEL SERIALIZABLE
----
! unsupported SERIALIZABLE

COPY t FROM 'rows.csv'
----
! unsupported COPY

CREATE TABLE lots (n DOUBLE DEFAULT CASE random() WHEN 0 THEN 1 ELSE 2 END)
----
! unsupported random value
