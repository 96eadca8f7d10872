package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.spi.SystemTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the files of queries cannot say: parameters, several sessions, limits and the server's hooks. */
final class SessionTest {
    @TempDir
    Path folder;

    private TestDatabase silt;

    @BeforeEach
    void open() {
        silt = new TestDatabase(folder.resolve("data"), 1024);
        silt.run(
                "CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER, b INTEGER, Day DATE); INSERT INTO t VALUES (1, 0, 0, '2024-05-01')");
    }

    @AfterEach
    void close() {
        silt.close();
    }

    @Test
    void parametersAreValuesAndTakeTheirTypeFromTheContext() {
        String query = "SELECT id + $1, $3, $4::int FROM t WHERE day = $2 LIMIT $1";
        assertThat(silt.lines(query, 2L, "2024-05-01", "'; DROP TABLE t; --", null))
                .containsExactly("3|'; DROP TABLE t; --|NULL");
        assertThat(silt.lines(query, 2L, "2024-05-02", "", 1L)).isEmpty();
        assertFails(() -> silt.run(query, 1L), ErrorCode.INVALID_REQUEST);
    }

    @Test
    void namesColumnsAndCountsRows() {
        TestDatabase.Result result = silt.run(
                "INSERT INTO t VALUES (2), (3); SELECT DAY, a + 1, count(*), b::text, 1 AS One FROM t GROUP BY id");
        assertThat(result.columns())
                .extracting(ResultColumn::name)
                .containsExactly("Day", "?column?", "count", "b", "One");
        assertThat(result.summary()).isEqualTo(new ScriptResult("SELECT", 3, 3, 2));
    }

    @Test
    void theFirstCommitterWinsUnlessTheColumnsDiffer() {
        try (Session other = silt.engine().openSession()) {
            TestDatabase.run(other, "BEGIN; UPDATE t SET a = a + 1");
            silt.run("UPDATE t SET b = 5");
            TestDatabase.run(other, "COMMIT; BEGIN; UPDATE t SET a = a + 1");
            silt.run("UPDATE t SET a = a + 10");
            assertFails(() -> TestDatabase.run(other, "COMMIT"), ErrorCode.WRITE_CONFLICT);
        }
        assertThat(silt.lines("SELECT a, b FROM t")).containsExactly("11|5");
    }

    @Test
    void statementsOutsideATransactionLoseNoUpdate() throws Exception {
        try (ExecutorService pool = Executors.newFixedThreadPool(4)) {
            List<Future<?>> writers = new ArrayList<>();
            for (int index = 0; index < 100; index++) {
                writers.add(pool.submit(() -> {
                    try (Session session = silt.engine().openSession()) {
                        TestDatabase.run(session, "UPDATE t SET a = a + 1");
                    }
                }));
            }
            for (Future<?> writer : writers) {
                writer.get();
            }
        }
        assertThat(silt.lines("SELECT a FROM t")).containsExactly("100");
    }

    @Test
    void aScriptAloneMustCloseItsTransaction() {
        try (Session session = silt.engine().openSession()) {
            assertFails(
                    () -> session.executeAlone("BEGIN; DELETE FROM t", List.of(), null, ResultConsumer.DISCARD),
                    ErrorCode.INVALID_TRANSACTION_STATE);
            assertFails(
                    () -> session.executeAlone(
                            "BEGIN; DELETE FROM t; SELECT 1 / 0; COMMIT", List.of(), null, ResultConsumer.DISCARD),
                    ErrorCode.DIVISION_BY_ZERO);
            assertThat(session.inTransaction()).isFalse();
        }
        assertThat(silt.lines("SELECT count(*) FROM t")).containsExactly("1");
    }

    @Test
    void stopsAtATimeoutOrOnRequest() {
        String endless = "SELECT count(*) FROM generate_series(1, 1000000000000) n WHERE n % 7 = 8";
        try (Session session = silt.engine().openSession()) {
            assertFails(
                    () -> session.execute(endless, List.of(), Duration.ofMillis(20), ResultConsumer.DISCARD),
                    ErrorCode.TIMEOUT);
            session.cancel();
            assertFails(() -> TestDatabase.run(session, endless), ErrorCode.CANCELLED);
            assertThat(TestDatabase.run(session, "SELECT 1").lines()).containsExactly("1");
        }
    }

    /** Each of these would take some 2^40 steps to plan, and none is run. */
    @Test
    void stopsWhilePlanning() {
        String repeated = "SELECT " + "(SELECT ".repeat(40) + "true" + " BETWEEN false AND true)".repeat(40);
        String doubled = IntStream.range(0, 14)
                .mapToObj(
                        level -> "w%d AS (SELECT a FROM w%d UNION ALL SELECT a FROM w%2$d)".formatted(level + 1, level))
                .collect(Collectors.joining(", ", "WITH w0 AS (SELECT a FROM t), ", " SELECT a FROM w14"));
        for (String script : List.of(
                "EXPLAIN " + repeated,
                "CREATE VIEW v AS " + repeated,
                "SET disabled_optimizations = 'all'; EXPLAIN " + doubled,
                "SET disabled_optimizations = 'shared_subplans'; EXPLAIN " + doubled,
                "SET disabled_optimizations = 'shared_subplans'; EXPLAIN " + doubled + " WHERE a > 0")) {
            try (Session session = silt.engine().openSession()) {
                // A fast machine reaches the limit on steps before the timeout.
                assertThatThrownBy(
                                () -> session.execute(script, List.of(), Duration.ofMillis(20), ResultConsumer.DISCARD))
                        .isInstanceOfSatisfying(
                                SiltException.class,
                                failure ->
                                        assertThat(failure.code()).isIn(ErrorCode.TIMEOUT, ErrorCode.LIMIT_EXCEEDED));
            }
        }
    }

    @Test
    void allUsesOfAQueryOnASystemTableSeeTheSameRows() {
        AtomicInteger readings = new AtomicInteger();
        SystemTable ticks = new SystemTable(
                "system.ticks",
                List.of(new ResultColumn("n", DataType.INTEGER)),
                () -> List.of(List.of(readings.incrementAndGet())));
        try (QueryExecutor executor = new QueryExecutor(1, 1 << 26);
                Session session =
                        new SqlEngine(silt.database(), executor, _ -> {}, silt.sources, List.of(ticks)).openSession()) {
            assertThat(TestDatabase.run(session, "SELECT (SELECT count(*) FROM t WHERE a < n) FROM system.ticks")
                            .lines())
                    .containsExactly("1");
        }
    }

    @Test
    void takesLongListsAndRefusesDeepNesting() {
        silt.run(IntStream.range(2, 10_002)
                .mapToObj(id -> "(" + id + ", -1)")
                .collect(Collectors.joining(",", "INSERT INTO t VALUES ", "")));
        String evens = IntStream.range(0, 10_000)
                .mapToObj(id -> String.valueOf(2 * id))
                .collect(Collectors.joining(","));
        assertThat(silt.lines("SELECT count(*) FROM t WHERE id IN (" + evens + ")"))
                .containsExactly("5000");
        assertThat(silt.lines("SELECT count(*) FROM t WHERE id = " + evens.replace(",", " OR id = ")))
                .containsExactly("5000");
        assertThat(silt.lines("SELECT " + "(".repeat(150) + "1" + ")".repeat(150)))
                .containsExactly("1");
        for (String deep : List.of(
                "SELECT a FROM " + "(SELECT a + a AS a FROM ".repeat(60) + "(SELECT t.a FROM t, t u) x"
                        + ") x".repeat(60),
                "SELECT " + "(".repeat(50_000) + "1" + ")".repeat(50_000),
                "SELECT " + "NOT ".repeat(50_000) + "true",
                "SELECT 1" + " + 1".repeat(50_000),
                "SELECT " + "CASE WHEN true THEN ".repeat(5000) + "1" + " END".repeat(5000),
                "SELECT " + "CASE ".repeat(40) + "a" + " WHEN 1 THEN 2 WHEN 2 THEN 1 END".repeat(40) + " FROM t",
                "SELECT " + "nullif(".repeat(60) + "a" + ", 1)".repeat(60) + " FROM t")) {
            assertFails(() -> silt.run(deep), ErrorCode.LIMIT_EXCEEDED);
        }
    }

    @Test
    void passesSourceCommandsOn() {
        silt.run("""
                CREATE SOURCE feed INTO t WITH (Topic = 'a''b', partitions = 3); CREATE SOURCE IF NOT EXISTS feed WITH (x = y);
                ALTER SOURCE feed PAUSE; ALTER SOURCE feed RESET TO 'latest'; ALTER SOURCE feed RESUME;
                ALTER SOURCE feed RETRY DEAD LETTERS""");
        assertFails(() -> silt.run("DROP TABLE t"), ErrorCode.IN_USE);
        silt.run("DROP SOURCE feed; DROP SOURCE IF EXISTS feed; DROP TABLE t");
        assertThat(silt.sources.calls)
                .containsExactly(
                        "create feed into t {topic=a'b, partitions=3}",
                        "pause feed",
                        "reset feed to latest",
                        "resume feed",
                        "retry feed",
                        "drop feed");
    }

    @Test
    void storedSystemTablesCanOnlyBeReadAndDeletedFrom() {
        silt.database().write(transaction -> {
            for (String name : List.of("system.letters", "system.$hidden")) {
                TableSchema schema =
                        TableSchema.create(name, List.of(Column.of("n", DataType.INTEGER)), List.of(), List.of());
                ChangeBatch rows =
                        new ChangeBatch(transaction.createTable(schema).schema());
                rows.append(ChangeKind.INSERT, Batch.of(2, Values.vectorOf(DataType.INTEGER, 1, 2)));
                transaction.apply(name, rows);
            }
        });
        assertThat(silt.lines("DELETE FROM system.letters WHERE n = 1; SELECT letters.n FROM system.letters"))
                .containsExactly("2");
        for (String refused : List.of(
                "UPDATE system.letters SET n = 1",
                "INSERT INTO system.letters VALUES (1)",
                "TRUNCATE system.letters",
                "DROP TABLE \"system.letters\"",
                "ALTER TABLE system.letters ADD x INT",
                "ALTER TABLE t RENAME TO system.t")) {
            assertFails(() -> silt.run(refused), ErrorCode.INVALID_QUERY);
        }
        assertFails(() -> silt.run("TABLE system.\"$hidden\""), ErrorCode.UNKNOWN_TABLE);
    }

    @Test
    void explainAnalyzeRunsTheQuery() {
        assertThat(String.join("\n", silt.lines("EXPLAIN ANALYZE SELECT a FROM t WHERE b = 0")))
                .contains("Scan t [a, b]", "ms");
        silt.run("INSERT INTO t (id) SELECT generate_series(2, 5000); CHECKPOINT");
        assertThat(String.join("\n", silt.lines("EXPLAIN ANALYZE SELECT a FROM t WHERE id = 4000")))
                .containsPattern("blocks skipped: [1-9]");
    }

    @Test
    void warmsUpOnItsOwnDatabase() {
        AtomicInteger statements = new AtomicInteger();
        silt.engine().warmUp(folder.resolve("scratch"), () -> statements.incrementAndGet() > 30);
        assertThat(statements).hasValue(31);
        assertThat(silt.lines("SHOW TABLES")).containsExactly("t");
    }

    private static void assertFails(Runnable action, ErrorCode code) {
        assertThatThrownBy(action::run)
                .isInstanceOfSatisfying(
                        SiltException.class,
                        failure -> assertThat(failure.code())
                                .as(failure.getMessage())
                                .isEqualTo(code));
    }
}
