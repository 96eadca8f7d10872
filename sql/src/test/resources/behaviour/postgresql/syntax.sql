SELECT 1 + 2 * 3, 7 / 2, -7 / 2, 7 % -3, 2 ^ 3, -2 ^ 2, 'a' || 1 + 2, - - 3, 1<-1
----
7|3|-3|1|8|4|a3|3|f

SELECT NOT 1 = 2, NOT NULL IS NULL, 1 = 1 IS TRUE, NULL::boolean IS NOT FALSE, NULL::boolean IS UNKNOWN, 1 ISNULL, 1 NOTNULL
----
t|f|t|t|t|f|t

SELECT 1 IS DISTINCT FROM NULL, NULL IS NOT DISTINCT FROM NULL, 2 BETWEEN 1 AND 3 AND true, 2 NOT BETWEEN SYMMETRIC 3 AND 1
----
t|t|t|f

SELECT 'it''s', E'tab\there\u00e9', $$dollar 'quoted'$$, $x$a$$b$x$, 'back\slash' /* nested /* comment */ here */ -- end
----
it's|tab	hereé|dollar 'quoted'|a$$b|back\slash

SELECT -9223372036854775808, 9223372036854775808, 1.50, .5, 1e3, 1.5e-2, 2147483648 + 1
----
-9223372036854775808|9223372036854775808|1.50|0.5|1000|0.015|2147483649

SELECT '12'::int + 1, CAST('1.25' AS numeric(5,1)), 1.5::integer, 2.5::float8::int, '1.50'::numeric, 7::numeric, 'abc'::varchar(2)
----
13|1.3|2|2|1.50|7|ab

SELECT DATE '2024-02-28' + 2, TIMESTAMP '2024-01-31 10:00' + INTERVAL '1 month', INTERVAL '90' MINUTE, INTERVAL '1-2' YEAR TO MONTH
----
2024-03-01|2024-02-29 10:00:00|01:30:00|1 year 2 mons

SELECT TIMESTAMP WITH TIME ZONE '2024-06-01 12:00+02' AT TIME ZONE 'Asia/Tokyo', '2024-06-01 12:00'::timestamp without time zone AT TIME ZONE 'UTC', double precision '1.5'
----
2024-06-01 19:00:00|2024-06-01 12:00:00+00|1.5

SELECT extract(year FROM DATE '2024-03-01'), extract('dow' FROM DATE '2024-03-01'), date_trunc('month', TIMESTAMP '2024-03-09 01:02'), to_char(DATE '2024-03-09', 'YYYY/MM')
----
2024|5|2024-03-01 00:00:00|2024/03

SELECT substring('silted' FROM 2 FOR 3), substring('silted', 3), substring('silted' FOR 2), substring('a12b' FROM '[0-9]+'), position('t' IN 'silt'), overlay('silt' PLACING 'a' FROM 2 FOR 1)
----
ilt|lted|si|12|4|salt

SELECT trim('  a '), trim(LEADING 'x' FROM 'xxaxx'), trim(TRAILING FROM ' a '), trim(BOTH 'x' FROM 'xax'), left('silt', 2), right('silt', 1)
----
a|axx| a|a|si|t

SELECT 'Silt' ILIKE 's%', 'a_b' LIKE 'a#_b' ESCAPE '#', 'ab' NOT LIKE 'a_', 'abc' ~ '^a.c$', 'abc' !~* 'B', 'abc' SIMILAR TO '%(b|x)%', 'ab' LIKE ANY (ARRAY['x%', 'a%'])
----
t|t|f|t|f|t|t

SELECT '{"a": {"b": [1, 2]}}'::json -> 'a' -> 'b' ->> 1, '{"n": "5"}'::jsonb ->> 'n' = '5', ('{"n": 5}'::json ->> 'n')::int + 1
----
2|t|6

SELECT 2 IN (1, 2), 3 IN (1, NULL), 3 NOT IN (1, 2), 2 = ANY (ARRAY[1, 2]), 2 > ALL (ARRAY[1, NULL]), (1, 2) IN ((1, 3), (1, 2))
----
t|NULL|t|t|NULL|t

SELECT (1, 2) < (1, 3), (2, 0) > (1, 9), (1, NULL) = (2, 3), (1, NULL) <= (1, 2), (1, NULL) IS NOT DISTINCT FROM (1, NULL)
----
t|t|f|NULL|t

SELECT (1, NULL) IS NULL, (NULL, NULL) IS NULL, (1, NULL) IS NOT NULL, (1, 2) IS NOT NULL, ROW(1, 2) = ROW(1, 2)
----
f|t|f|t|t

SELECT CASE 2 WHEN 1 THEN 'one' WHEN 2 THEN 'two' END, CASE WHEN false THEN 1 END, coalesce(NULL, 2), nullif(1, 1), greatest(1, NULL, 3)
----
two|NULL|2|NULL|3

SELECT CASE WHEN n = 0 THEN NULL ELSE 10 / n END FROM (VALUES (0), (5)) v(n)
----
NULL
2

SELECT 1 WHERE false
----

SELECT 1 AS select, 2 AS from, 3 AS "Mixed Case", 4 value
----
1|2|3|4

CREATE TABLE words (value INT, day INT, time INT, at INT, year INT, rows INT, range INT, first INT, filter INT, position INT,
  key INT, date DATE, text TEXT, zone INT, current INT, partition INT, "order" INT);
INSERT INTO words (value, day, time, at, year, rows, range, first, filter, position, key, date, text, zone, current, partition, "order")
VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, '2024-01-01', 't', 12, 13, 14, 15)

SELECT value, day, time, at, year, rows, range, first, filter, position, key, date, text, zone, current, partition, w.order
FROM words w WHERE rows BETWEEN 1 AND 9 AND range > 0 ORDER BY first NULLS FIRST, day
----
1|2|3|4|5|6|7|8|9|10|11|2024-01-01|t|12|13|14|15

SELECT sum(rows) OVER (PARTITION BY partition ORDER BY range ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM public.words
----
6

((SELECT 1) UNION (SELECT 2)) ORDER BY 1 DESC LIMIT 1
----
2

SELECT ((SELECT 1) + 2), (((3))), 1 IN ((SELECT 1))
----
3|3|t

VALUES (1, 'a'), (2, NULL) ORDER BY 1 DESC
----
2|NULL
1|a

SELECT n FROM generate_series(1, 9) n ORDER BY n OFFSET 2 ROWS FETCH FIRST 2 ROWS ONLY
----
3
4

SELECT n FROM generate_series(1, 3) n ORDER BY n DESC FETCH FIRST ROW ONLY
----
3

SELECT n FROM generate_series(1, 4) AS g(n) LIMIT ALL OFFSET 1 + 1
----
3
4

SELECT n FROM generate_series(1, 3) n OFFSET 1 LIMIT NULL
----
2
3

SELECT generate_series(10, 1, -4) * 2
----
20
12
4

SELECT * FROM generate_series(TIMESTAMP '2024-01-31', '2024-03-31', '1 month')
----
2024-01-31 00:00:00
2024-02-29 00:00:00
2024-03-29 00:00:00

SELECT d::date FROM generate_series(DATE '2024-02-28', DATE '2024-03-01', INTERVAL '1 day') d
----
2024-02-28
2024-02-29
2024-03-01

SELECT pg_typeof(1), pg_typeof(1.5), pg_typeof(now()), current_schema, current_date = now()::date
----
integer|numeric|timestamp with time zone|public|t

SELEC 1
----
! syntax_error 1:1 did you mean "SELECT"?

SELECT 1 +
  FROM words
----
! syntax_error 2:3 at or near "FROM"

SELECT (1
----
! syntax_error at the end of the text

SELECT 'open
----
! syntax_error 1:8 never ends

SELECT * FROM words JOIN words w
----
! syntax_error needs ON

SELECT valeu FROM words
----
! unknown_column 1:8 did you mean "value"?

SELECT 1 FROM word
----
! unknown_table 1:15 did you mean "words"?

SELECT x.day FROM words w
----
! unknown_table 1:8

SELECT lenght('a')
----
! unknown_function 1:8 did you mean "length"?

SELECT 1::integr
----
! unknown_type 1:11 did you mean "integer"?

SELECT day FROM words a, words b
----
! ambiguous_name 1:8 a.day or b.day

SELECT 1 FROM words, words
----
! ambiguous_name used twice

SELECT day + text FROM words
----
! type_mismatch 1:12

SELECT 1 FROM words WHERE day
----
! type_mismatch 1:27 BOOLEAN

SELECT 1 FROM words WHERE date = 'soon'
----
! invalid_value

SELECT 2147483647 + 1
----
! out_of_range

SELECT 1 LIMIT -1
----
! invalid_value

SELECT count(*), count(CASE floor(random() * 2) WHEN 0 THEN 'heads' WHEN 1 THEN 'tails' END) FROM generate_series(1, 200)
----
200|200
