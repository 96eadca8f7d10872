CREATE TABLE items (id BIGINT, "Kind" TEXT, note VARCHAR(9) DEFAULT 'x', price DECIMAL(12,2) NOT NULL, at TIMESTAMP(3), PRIMARY KEY ("Kind", id)); CREATE TABLE "order" (n INTEGER); CREATE VIEW cheap AS SELECT id, price FROM items; INSERT INTO "order" VALUES (1), (2), (NULL)

SELECT relname, relkind, relhasindex FROM pg_class WHERE relnamespace = 'public'::regnamespace ORDER BY 1
----
cheap|v|f
items|r|t
items_pkey|i|f
order|r|f

SELECT attnum, attname, format_type(atttypid, atttypmod), atttypid::regtype, attnotnull, atthasdef FROM pg_catalog.pg_attribute WHERE attrelid = 'public.items'::regclass AND attnum > 0 ORDER BY attnum
----
1|id|bigint|bigint|t|f
2|Kind|text|text|t|f
3|note|character varying(9)|character varying|f|t
4|price|numeric(12,2)|numeric|t|f
5|at|timestamp(3) without time zone|timestamp without time zone|f|f

SELECT conname, conrelid::regclass, conkey, conkey[1], conkey[3], array_length(conkey, 1), pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid IN ('items'::regclass, '"order"'::regclass)
----
items_pkey|items|{2,1}|2|NULL|2|PRIMARY KEY ("Kind", id)

SELECT a.attname, i.indkey, i.indkey[0], array_lower(i.indkey, 1), array_upper(i.indkey, 1) FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = ANY (i.indkey) WHERE i.indrelid = 'items'::regclass ORDER BY 1
----
Kind|2 1|2|0|1
id|2 1|2|0|1

SELECT (k).n, (k).x FROM (SELECT information_schema._pg_expandarray(conkey) AS k FROM pg_constraint WHERE conrelid = 'items'::regclass) keys ORDER BY 1
----
1|2
2|1

SELECT u FROM pg_constraint, unnest(conkey) u WHERE conrelid = 'items'::regclass ORDER BY 1
----
1
2

SELECT '"order"'::regclass, 'cheap'::regclass::text, to_regclass('nothing') IS NULL, 'information_schema.tables'::regclass, 23::regtype, 'int8'::regtype::oid
----
"order"|cheap|t|information_schema.tables|integer|20

SELECT 'nothing'::regclass
----
! unknown_table

SELECT constraint_name, column_name, ordinal_position FROM information_schema.key_column_usage WHERE table_name = 'items' ORDER BY 3
----
items_pkey|Kind|1
items_pkey|id|2

SELECT column_name, udt_name FROM information_schema.columns WHERE table_name = 'items' ORDER BY ordinal_position
----
id|int8
Kind|text
note|varchar
price|numeric
at|timestamp

SELECT quote_ident('plain_1'), quote_ident('Mixed'), quote_ident('select'), quote_ident('time'), quote_ident('a"b'), quote_ident('value')
----
plain_1|"Mixed"|"select"|"time"|"a""b"|value

SELECT pg_size_pretty(10239::bigint), pg_size_pretty(10240::bigint), pg_size_pretty(-11000000::bigint), pg_size_pretty(5000000000000::bigint)
----
10239 bytes|10 kB|-10 MB|4657 GB

SELECT 'abc' OPERATOR(pg_catalog.~) '^a' COLLATE pg_catalog.default, 2 OPERATOR(pg_catalog.*) 3 + 4
----
t|14

SELECT n, n = ANY ('{2,3}'), n <> ALL ('{2,NULL}'), n > ALL ('{}'), n = ANY (NULL::int[]), n < ANY ('{0, 2}'::int[]), n = ANY (ARRAY[1.5] || ARRAY[1.0]) FROM "order" ORDER BY 1
----
1|f|NULL|t|NULL|t|t
2|t|f|t|NULL|f|f
NULL|NULL|NULL|t|NULL|NULL|NULL

SELECT 'a b' = ANY ('{"a b",c}'), 'NULL' = ANY ('{"NULL"}'), 'a"\' = ANY ('{"a\"\\"}'), 'ab' LIKE ANY ('{x%,a%}'), 'public' = ANY (current_schemas(false))
----
t|t|t|t|t

SELECT 1 = ANY ('{1,')
----
! invalid_value

SELECT (parse_ident('Public."A.b"'))[1], (parse_ident('Public."A.b"'))[2], (parse_ident('a'))[2], array_length(parse_ident('a.b'), 1), array_length('{}'::int[], 1), array_length('{1}'::int[], 2), cardinality('{}'::text[])
----
public|A.b|NULL|2|NULL|NULL|0

SELECT i, s[i] FROM generate_series(array_lower(string_to_array('a, b,,NULL', ','), 1), array_upper(string_to_array('a, b,,NULL', ','), 1)) i, string_to_array('a, b,,NULL', ',') s ORDER BY 1
----
1|a
2| b
3|
4|NULL

SELECT array_to_string(ARRAY[1, NULL, 3], '-'), array_to_string('{ 01 }'::int[] || '{2}', ''), array_to_string(ARRAY(SELECT n FROM "order" WHERE n = 2), ','), string_to_array('a b,', ',')::text
----
1-3|12|2|{"a b",""}

SELECT x + 1 FROM unnest(ARRAY[1.5, 2.0, NULL]) x ORDER BY 1
----
2.5
3.0
NULL

SELECT polname, pg_get_ruledef(oid), polroles = '{0}', (SELECT count(*) FROM generate_series(1, array_upper(polroles, 1))) FROM pg_policy
----

SELECT count(*), max(polname) FROM pg_policy
----
0|NULL

SELECT relname, polname FROM pg_class c LEFT JOIN pg_policy p ON p.polrelid = c.oid WHERE relname = 'items'
----
items|NULL

SELECT CASE WHEN trim(s[i]) = '"$user"' THEN user ELSE trim(s[i]) END FROM string_to_array(current_setting('search_path'), ',') s, generate_series(1, 9) i WHERE trim(s[i]) = current_schema
----
public

SELECT length((string_to_array(chr(8195) || 'a', ','))[1]), array_to_string('{ a  b , "c " }'::text[], '/') || '.'
----
2|a  b/c .
