package dev.silt.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import com.google.common.base.Throwables;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.parse.ScriptParser;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.ResultConsumer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/** Any text must run, or be refused with a code that blames the text. */
class SqlFuzzTest {
    private static TestDatabase silt;

    @BeforeAll
    static void open(@TempDir Path folder) {
        silt = new TestDatabase(folder, 1024);
        silt.run("CREATE TABLE t (a INTEGER PRIMARY KEY, b VARCHAR, c DECIMAL(9,2), d TIMESTAMPTZ, j JSON);"
                + " INSERT INTO t VALUES (1, 'x', 1.5, '2024-01-02', '{\"k\":[1]}'), (2, NULL, NULL, NULL, NULL);"
                + " CREATE VIEW v AS SELECT a, b FROM t");
    }

    @AfterAll
    static void close() {
        silt.close();
    }

    static Stream<byte[]> scripts() {
        return """
                SELECT E'\\u00e9\\n', $q$x$q$, 1_0.5e1, $1::int, "a" /* c */ FROM t WHERE b NOT LIKE 'x%' ESCAPE '!' -- d
                WITH w(x) AS (VALUES (1), (2)) SELECT DISTINCT ON (x) * FROM w LEFT JOIN v ON x = a ORDER BY 1 DESC LIMIT 1
                SELECT b, sum(c) FILTER (WHERE a > 0) FROM t GROUP BY ROLLUP (b), CUBE (a) HAVING grouping(b) = 0
                SELECT avg(c) OVER (PARTITION BY b ORDER BY a ROWS 1 PRECEDING), lag(a, 1) OVER w FROM t WINDOW w AS ()
                SELECT CASE a WHEN 1 THEN j -> 'k' END, (a, b) IN ((1, 'x')), a = ANY (ARRAY[1]) FROM t EXCEPT ALL TABLE t
                SELECT extract(day FROM d + INTERVAL '1' DAY), d AT TIME ZONE 'UTC', to_char(d, 'YYYY'), trim(b) FROM t
                SELECT (SELECT max(a) FROM v WHERE v.b = t.b), EXISTS (TABLE v) FROM t, LATERAL generate_series(1, 2) g
                INSERT INTO t AS x (a, b) VALUES (1, DEFAULT) ON CONFLICT (a) DO UPDATE SET (b, c) = (excluded.b, x.c)
                UPDATE t SET c = c / 3 FROM v WHERE v.a = t.a; DELETE FROM t USING v WHERE t.a BETWEEN 1 AND 2
                CREATE TABLE IF NOT EXISTS n (a BIGINT NOT NULL DEFAULT 1, b CHAR(2), PRIMARY KEY (a)) ORDER BY (b)
                ALTER TABLE t ADD COLUMN e UUID, ALTER c TYPE DOUBLE PRECISION USING c * 2; ALTER TABLE t RENAME e TO f
                CREATE OR REPLACE VIEW w (x) AS SELECT 1; DROP VIEW IF EXISTS w CASCADE; TRUNCATE t; DESCRIBE t
                CREATE SOURCE s INTO t WITH (topic = 't', format = json); ALTER SOURCE s RESET TO 'earliest'
                SET TIME ZONE 'UTC'; SHOW ALL; EXPLAIN (ANALYZE, FORMAT text) SELECT 1; CHECKPOINT t; ROLLBACK
                """.lines().map(line -> line.getBytes(UTF_8));
    }

    @MethodSource("scripts")
    @FuzzTest(maxDuration = "2m")
    void parsing(byte @NotNull [] input) {
        for (ScriptStatement statement : parse(new String(input, UTF_8))) {
            // Plans are cached by this text, and views stored as it.
            assertThat(ScriptParser.parse(statement.text()))
                    .singleElement()
                    .extracting(ScriptStatement::text)
                    .isEqualTo(statement.text());
        }
    }

    @MethodSource("scripts")
    @FuzzTest(maxDuration = "3m")
    void running(byte @NotNull [] input) {
        String script = new String(input, UTF_8);
        if (parse(script).stream().anyMatch(each -> each.statement() instanceof Statement.EndTransaction)) {
            return;
        }
        // The transaction is never committed, so each input meets the same tables.
        try (Session session = silt.engine().openSession()) {
            session.execute("BEGIN;" + script, List.of("1"), Duration.ofSeconds(2), ResultConsumer.DISCARD);
        } catch (SiltException refusal) {
            requireBlameless(refusal);
        }
    }

    private static List<ScriptStatement> parse(String script) {
        try {
            return ScriptParser.parse(script);
        } catch (SiltException refusal) {
            requireBlameless(refusal);
            return List.of();
        }
    }

    private static void requireBlameless(SiltException refusal) {
        if (refusal.code().category() == ErrorCode.Category.INTERNAL
                || Throwables.getRootCause(refusal) instanceof VirtualMachineError) {
            throw refusal;
        }
    }
}
