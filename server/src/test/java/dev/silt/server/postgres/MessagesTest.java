package dev.silt.server.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message that Silt answers with, against PostgreSQL's. */
class MessagesTest extends BesidePostgres {
    /** Records a client's answers. */
    private interface Exchange {
        void with(WireClient client, List<String> seen) throws IOException;
    }

    @Test
    void valuesHaveTheSameTypesAndTextAndBinaryForms() throws Exception {
        assertSameExchange((client, seen) -> {
            for (String zone : List.of("UTC", "Asia/Kolkata", "America/St_Johns")) {
                seen.addAll(client.query("SET TIME ZONE '%s'; SELECT * FROM every ORDER BY id".formatted(zone)));
            }
            client.parse("", "SELECT *, INTERVAL '-14 months 3 days -1.5 s' * id AS span FROM every ORDER BY id");
            seen.addAll(client.bind("", "", true, List.of())
                    .send('D', 'P', "")
                    .execute("", 0)
                    .sync());
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyValueThatWasReadCanBeSentBack(boolean binary) throws Exception {
        String places = IntStream.rangeClosed(1, COLUMNS.split(",", -1).length)
                .mapToObj(number -> "$" + number)
                .collect(Collectors.joining(", "));
        assertSameExchange((client, seen) -> {
            client.query("BEGIN");
            client.parse("put", "INSERT INTO every (%s) VALUES (%s)".formatted(COLUMNS, places));
            client.parse("span", "SELECT $1::interval AS span");
            for (int id = 0; id <= 3; id++) {
                client.parse("", "SELECT *, INTERVAL '1 month -2 days 3 s' * id FROM every WHERE id = " + id);
                client.bind("", "", binary, List.of()).execute("", 0).sync();
                List<byte[]> row = client.lastRow();
                client.query("DELETE FROM every WHERE id = " + id);
                client.bind("", "put", binary, row.subList(0, row.size() - 1)).execute("", 0);
                seen.addAll(client.bind("", "span", binary, List.of(row.getLast()))
                        .execute("", 0)
                        .sync());
            }
            seen.addAll(client.query("SELECT * FROM every ORDER BY id; ROLLBACK"));
            assertThat(seen).contains("C SELECT 4").noneMatch(line -> line.startsWith("E"));
        });
    }

    @Test
    void binaryDecimalsOfEveryShapeTravelBothWays() throws Exception {
        assertSameExchange((client, seen) -> {
            Random random = new Random(7);
            client.parse("echo", "SELECT $1::numeric AS n").sync();
            for (int round = 0; round < 150; round++) {
                BigInteger digits =
                        new BigInteger(random.nextInt(90), random).multiply(BigInteger.TEN.pow(random.nextInt(10)));
                BigDecimal number = new BigDecimal(random.nextBoolean() ? digits : digits.negate(), random.nextInt(38));
                client.parse("", "SELECT %s::numeric AS n".formatted(number.toPlainString()));
                seen.addAll(client.bind("", "", true, List.of()).execute("", 0).sync());
                seen.addAll(client.bind("", "echo", true, client.lastRow())
                        .execute("", 0)
                        .sync());
            }
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT $1 AS a, $2::int2 AS b, $3 || 'x' AS c, $4 + 1 AS d, NOT $5 AS e",
                "SELECT id FROM every WHERE large = $1 AND price < $2 AND note LIKE $3 AND born BETWEEN $4 AND $5",
                "SELECT id FROM every WHERE token IN ($1, $2) AND instant > $3 AND wide = $4 AND code = $5 AND $6",
                "SELECT id FROM every WHERE $2 = id AND small < $2 ORDER BY id LIMIT $1 OFFSET $3",
                "SELECT coalesce($1, large) AS a, CASE WHEN $2 THEN $3 ELSE born END AS b, upper($4) AS c FROM every",
                "SELECT date_trunc($1, instant) AS a, instant - $2::interval AS b, sum(id * $3) AS c FROM every GROUP BY 1, 2",
                "SELECT id FROM every WHERE id = ANY ($1) AND note <> ALL ($2) AND large = ANY ($3::int8[])",
                "SELECT id FROM every WHERE id IN (SELECT n FROM keyless WHERE n > $1) UNION ALL SELECT $2",
                "SELECT current_setting($1) AS a, to_char(stamp, $2) AS b, string_agg(note, $3) OVER () AS c FROM every",
                "SELECT percentile_cont($1) WITHIN GROUP (ORDER BY wide) AS a FROM every",
                "SELECT sum(id) OVER (ORDER BY id ROWS $1 PRECEDING) AS a FROM every",
                "INSERT INTO every (id, raw, document, clock) VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET single = $5",
                "INSERT INTO keyless SELECT $1",
                "UPDATE every SET price = price + $1, stamp = $2 WHERE id = $3",
                "DELETE FROM every WHERE flag = $1",
                "CREATE TABLE never AS SELECT id FROM every",
                "EXPLAIN ANALYZE DELETE FROM every WHERE id = $1",
                "SHOW timezone",
                "COMMIT",
                ""
            })
    void describesAStatementWithoutRunningIt(String sql) throws Exception {
        assertSameExchange((client, seen) -> {
            seen.addAll(client.parse("s", sql).send('D', 'S', "s").sync());
            assertThat(seen).as(client.lastError()).startsWith("1");
            seen.addAll(client.query("SELECT count(*) FROM every, pg_tables WHERE schemaname = 'public'"));
        });
    }

    @Test
    void declaredTypesStandAndArraysArriveInBothForms() throws Exception {
        assertSameExchange((client, seen) -> {
            client.parse("s", "SELECT id, $1 AS a FROM every WHERE id = ANY ($2) AND id > $3 ORDER BY 1", 21, 1016, 0);
            seen.addAll(client.send('D', 'S', "s")
                    .bind("", "s", "7", "{1,3,NULL}", "0")
                    .execute("", 0)
                    .sync());
            byte[] array = WireClient.fields(1, 1, 20, 3, 1, 8, 2L, -1, 8, 3L);
            client.bind("", "s", true, List.of(WireClient.fields((short) 7), array, WireClient.fields(0)));
            seen.addAll(client.execute("", 0).sync());
            seen.addAll(client.extended("SELECT id FROM every WHERE id = ANY ($1)", "{}")
                    .sync());
        });
    }

    @Test
    void oneStatementServesDecimalsOfAnySize() throws Exception {
        assertSameExchange((client, seen) -> {
            client.parse(
                    "s",
                    "SELECT price * $1::int AS a, round(huge, $1::int) AS b, $2::numeric AS c FROM every WHERE id = 3");
            seen.addAll(client.send('D', 'S', "s").sync());
            seen.addAll(client.bind("", "s", "1", "1.5")
                    .execute("", 0)
                    .bind("", "s", "12", "0.12345")
                    .execute("", 0)
                    .sync());
            seen.addAll(client.extended("SELECT price FROM every WHERE price > $1 ORDER BY 1 LIMIT $2", "-0.051", "2")
                    .sync());
        });
    }

    @Test
    void commandsHaveTheSameTags() throws Exception {
        assertSameQueries(
                "",
                ";",
                "-- ping",
                "START TRANSACTION; CREATE TABLE t (a INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2), (3)",
                "INSERT INTO t VALUES (3), (4) ON CONFLICT DO NOTHING; UPDATE t SET a = a + 10 WHERE a > 1",
                "DELETE FROM t WHERE a = 1; CREATE TABLE u AS SELECT * FROM t; ALTER TABLE u ADD b TEXT; TRUNCATE u",
                "CREATE VIEW w AS SELECT 1; DROP VIEW w; DROP TABLE t, u; VALUES (1); END",
                "BEGIN; ABORT",
                "CHECKPOINT",
                "ANALYZE",
                "RESET ALL; CLOSE ALL; UNLISTEN *; DEALLOCATE ALL",
                "DISCARD ALL");
    }

    @Test
    void errorsHaveTheSameCodesAndPlaces() throws Exception {
        assertSameQueries(
                "SELECT 1 AS a;\n SELECT '😀é', nope FROM every",
                "SELECT 1;\r\nSELECT * FROM WHERE",
                "SELECT * FROM nothing",
                "SELECT nothing(1)",
                "SELECT 1::nothing",
                "SELECT id FROM every, prices",
                "SELECT 'x'::text::integer",
                "SELECT small * small FROM every WHERE id = 1",
                "SELECT 1 / id FROM every WHERE id = 0",
                "SELECT (SELECT id FROM every)",
                "SELECT 1 FROM every WHERE id",
                "SELECT $1",
                "INSERT INTO every (id) VALUES (1)",
                "INSERT INTO every (id) VALUES (NULL)",
                "SET statement_timeout = 'soon'",
                "SET statement_timeout = 20; SELECT count(*) FROM generate_series(1, 40000) a, generate_series(1, 400000) b WHERE a + b < 0",
                "BEGIN READ ONLY; DELETE FROM keyless",
                "SELECT 1",
                "COMMIT");
    }

    @Test
    void errorsOfDefinitionsHaveTheSameCodes() throws Exception {
        assertSameExchange((client, seen) -> {
            // Only Silt places these in the text.
            for (String sql : List.of("CREATE TABLE every (a INTEGER)", "DROP TABLE every", "DROP TABLE nothing")) {
                seen.add(client.query(sql).getFirst().substring(0, "E ERROR 42P07".length()));
            }
        });
    }

    @Test
    void theStatementsOfOneQueryAreOneTransaction() throws Exception {
        assertSameQueries(
                "INSERT INTO keyless VALUES (1); SELECT 1 / 0",
                "INSERT INTO keyless VALUES (2); COMMIT; INSERT INTO keyless VALUES (3); SELECT 1 / 0",
                "INSERT INTO keyless VALUES (4); BEGIN; INSERT INTO keyless VALUES (5)",
                "ROLLBACK; SELECT * FROM keyless; DELETE FROM keyless",
                "SELECT * FROM keyless");
    }

    @Test
    void settingsFollowTheirTransactionAndAreReported() throws Exception {
        assertSameQueries(
                "SET application_name = 'a'",
                "BEGIN; SET application_name = 'b'; SET LOCAL TIME ZONE 'Europe/Berlin'",
                "COMMIT",
                "BEGIN; RESET application_name",
                "SELECT 1 / 0",
                "ROLLBACK; SHOW application_name; SHOW TIME ZONE",
                "SET statement_timeout = 120000; SHOW statement_timeout; SET NAMES 'utf-8'; SET datestyle = ISO",
                "SET SESSION CHARACTERISTICS AS TRANSACTION READ ONLY",
                "DELETE FROM keyless",
                "BEGIN READ WRITE; DELETE FROM keyless; SHOW transaction_read_only; COMMIT; SHOW transaction_read_only",
                "SET default_transaction_read_only = off",
                "BEGIN; SET TRANSACTION READ ONLY; DELETE FROM keyless",
                "ROLLBACK");
    }

    @Test
    void aPipelineCommitsAtSyncOrNotAtAll() throws Exception {
        assertSameExchange((client, seen) -> {
            String insert = "INSERT INTO keyless VALUES (6 / $1)";
            client.extended(insert, "1")
                    .extended(insert, "0")
                    .extended(insert, "2")
                    .send('Q', "SELECT 1")
                    .send('S');
            client.extended(insert, "3")
                    .extended("")
                    .extended("SELECT * FROM keyless")
                    .send('H');
            seen.addAll(withoutPrelude(client.answers()));
            do {
                seen.add(client.next());
            } while (!seen.getLast().startsWith("C SELECT"));
            seen.addAll(client.sync());
            seen.addAll(client.query("DELETE FROM keyless"));
        });
    }

    @Test
    void portalsAreReadInPartsAndKeepTheirSnapshot() throws Exception {
        assertSameExchange((client, seen) -> {
            client.query("BEGIN; INSERT INTO keyless SELECT generate_series(1, 4)");
            client.parse("s", "SELECT n FROM keyless ORDER BY n").bind("a", "s").bind("b", "s");
            seen.addAll(
                    client.send('D', 'P', "b").execute("a", 2).execute("b", 1).sync());
            seen.addAll(client.query("DELETE FROM keyless"));
            client.execute("a", 2)
                    .send('D', 'P', "a")
                    .execute("a", 2)
                    .execute("a", 2)
                    .execute("b", 0);
            seen.addAll(client.send('C', 'P', "b").send('C', 'S', "unknown").sync());
            client.parse("", "SELECT id FROM every ORDER BY 1")
                    .bind("c", "")
                    .execute("c", 1)
                    .sync();
            seen.addAll(client.query("COMMIT"));
            seen.addAll(client.execute("c", 1).sync());
            seen.addAll(client.parse("", "SELECT id FROM every ORDER BY 1")
                    .bind("", "")
                    .execute("", 1)
                    .sync());
            seen.addAll(client.execute("", 1).sync());
        });
    }

    @Test
    void mistakesInExtendedQueriesHaveTheSameCodes() throws Exception {
        assertSameExchange((client, seen) -> {
            client.parse("s", "SELECT $1::int AS a, $2::text AS b").sync();
            seen.addAll(client.parse("s", "SELECT 1").sync());
            seen.addAll(client.parse("", "SELECT 1; SELECT 2").sync());
            seen.addAll(client.parse("", "SELECT nope").sync());
            seen.addAll(client.bind("", "").sync());
            seen.addAll(client.bind("", "s", "1").sync());
            seen.addAll(client.bind("", "s", "one", "").sync());
            seen.addAll(client.bind("", "s", "3000000000", "").sync());
            seen.addAll(client.bind("", "s", true, List.of(new byte[5], new byte[0]))
                    .sync());
            seen.addAll(client.bind("", "s", true, List.of(new byte[4], new byte[] {-1}))
                    .sync());
            seen.addAll(client.bind("p", "s", "1", "").bind("p", "s", "1", "").sync());
            seen.addAll(client.send('D', 'P', "p").sync());
            seen.addAll(client.send('D', 'x', "p").sync());
            seen.addAll(client.extended("DELETE FROM keyless").execute("", 0).sync());
            seen.addAll(client.query("DEALLOCATE S"));
            seen.addAll(client.query("DEALLOCATE s"));
        });
    }

    @Test
    void aStatementWhoseResultHasChangedIsRefused() throws Exception {
        assertSameExchange((client, seen) -> {
            client.query("CREATE TABLE changing (a INTEGER)");
            seen.addAll(client.parse("s", "SELECT * FROM changing")
                    .send('D', 'S', "s")
                    .sync());
            client.query("ALTER TABLE changing ALTER a TYPE BIGINT");
            seen.addAll(withoutPrelude(client.bind("", "s").execute("", 0).sync()));
            client.query("DROP TABLE changing");
        });
    }

    private static void assertSameQueries(String... scripts) throws Exception {
        assertSameExchange((client, seen) -> {
            for (String script : scripts) {
                seen.add("> " + script);
                seen.addAll(withoutPrelude(client.query(script)));
            }
        });
    }

    private static void assertSameExchange(Exchange exchange) throws Exception {
        assertSame(port -> {
            List<String> seen = new ArrayList<>();
            try (WireClient client = WireClient.loggedIn(port)) {
                exchange.with(client, seen);
            }
            return seen;
        });
    }

    /** The servers find some mistakes at different steps, so what directly precedes an error may differ. */
    private static List<String> withoutPrelude(List<String> answers) {
        List<String> kept = new ArrayList<>();
        for (String answer : answers) {
            while (answer.startsWith("E") && !kept.isEmpty() && kept.getLast().matches("[12nT].*")) {
                kept.removeLast();
            }
            kept.add(answer);
        }
        return kept;
    }
}
