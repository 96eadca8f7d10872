package dev.silt.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.google.common.base.Throwables;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import dev.silt.sql.spi.ResultConsumer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
    /** What bin/silt gives each thread. */
    private static final long STACK_BYTES = 16 << 20;

    private static final int MANY = 10_000;
    private static TestDatabase silt;

    @BeforeAll
    static void open(@TempDir Path folder) {
        silt = new TestDatabase(folder, 1024);
        silt.run("CREATE TABLE t (a BIGINT PRIMARY KEY, b INTEGER, s VARCHAR);"
                + " INSERT INTO t SELECT n, n % 10, 's' || n FROM generate_series(0, 99) g(n)");
    }

    @AfterAll
    static void close() {
        silt.close();
    }

    static Stream<Arguments> ordinary() {
        String count = "SELECT count(*) FROM t WHERE ";
        return Stream.of(
                argumentSet("numbers", count + "a IN (" + list(MANY, n -> "" + 7 * n) + ")", "15"),
                argumentSet("strings", count + "s NOT IN (" + list(MANY, n -> "'s" + 7 * n + "'") + ")", "85"),
                argumentSet("rows", count + "(a, b) IN (" + list(MANY, n -> "(" + n + ", " + n % 5 + ")") + ")", "50"),
                argumentSet(
                        "values",
                        "SELECT sum(a) FROM (VALUES " + list(MANY, n -> "(" + n + ")") + ") v(a)",
                        "49995000"),
                argumentSet("OR", count + chain(MANY, " OR ", n -> "a = " + 2 * n), "50"),
                argumentSet("AND", count + chain(MANY, " AND ", n -> "a <> " + 4 * n), "75"),
                argumentSet(
                        "UNION",
                        "SELECT count(*) FROM (" + chain(MANY, " UNION ALL ", n -> "SELECT 1") + ") u",
                        "10000"),
                argumentSet("EXCEPT", chain(900, " EXCEPT ", n -> "SELECT " + n), "0"),
                argumentSet("sums", "SELECT max(" + chain(990, " + ", _ -> "a") + ") FROM t", "98010"),
                argumentSet("subqueries", "SELECT " + nest(190, "(SELECT ", "1", ")"), "1"),
                argumentSet("WITH", with(900, "SELECT 0 AS a", "SELECT a + 1 AS a FROM @"), "900"),
                argumentSet("large values", "SELECT length(lpad(repeat('éa', 5000000), 10000003, 'xy'))", "10000003"));
    }

    @ParameterizedTest(name = "{argumentSetName}")
    @MethodSource
    void ordinary(String sql, String answer) throws Exception {
        assertThat(onServerStack(() -> silt.lines(sql))).containsExactly(answer);
    }

    @Test
    void manyParametersAreOrdinary() {
        Object[] values = IntStream.range(0, MANY).mapToObj(n -> 7L * n).toArray();
        assertThat(silt.lines("SELECT count(*) FROM t WHERE a IN (" + list(MANY, n -> "$" + (n + 1)) + ")", values))
                .containsExactly("15");
        silt.run("CREATE TABLE filled (a BIGINT PRIMARY KEY, b VARCHAR)");
        silt.run("INSERT INTO filled VALUES " + list(MANY, n -> "($" + (n + 1) + ", 'x')"), values);
        assertThat(silt.lines("SELECT count(*), max(a) FROM filled")).containsExactly("10000|69993");
    }

    @Test
    void aLongListOfRowsKeepsItsNulls() {
        String items = list(20, n -> "(" + n + ", '" + n + "')");
        assertThat(silt.lines("SELECT (a, b) IN (" + items + ") FROM (VALUES (1, 1), (1, 2), (1, NULL), (99, NULL),"
                        + " (NULL, 1), (NULL, 99), (NULL, NULL)) v(a, b)"))
                .containsExactly("t", "f", "NULL", "f", "NULL", "f", "NULL");
    }

    static Stream<Arguments> refused() {
        String wide = list(1601, n -> "a + " + n);
        return Stream.of(
                argumentSet("parentheses", "SELECT " + nest(50_000, "(", "1", ")"), "200 levels"),
                argumentSet("CASE", "SELECT " + nest(5000, "CASE WHEN true THEN ", "1", " END"), "200 levels"),
                argumentSet("arrays", "SELECT " + nest(50_000, "ARRAY[", "1", "]"), "200 levels"),
                argumentSet("NOT", "SELECT " + "NOT ".repeat(50_000) + "true", "200 levels"),
                argumentSet("sums", "SELECT 1" + " + 1".repeat(100_000), "1000 operations"),
                argumentSet("casts", "SELECT 1" + "::int".repeat(100_000), "1000 operations"),
                argumentSet("filters", "SELECT sum(1) FILTER (WHERE true" + " IS NULL".repeat(50_000) + ")", "1000 op"),
                argumentSet("joins", "SELECT 1 FROM " + list(50_000, n -> "t t" + n), "1000 operations"),
                argumentSet("set operations", chain(50_000, " UNION ", _ -> "SELECT 1"), "10000 set operations"),
                argumentSet("tokens", "SELECT 1 IN (" + "1,".repeat(2_000_000) + "1)", "words, values and symbols"),
                argumentSet("columns", "SELECT " + wide + " FROM t", "1600 columns"),
                argumentSet("groups", "SELECT 1 FROM t GROUP BY ROLLUP (" + wide + ")", "1600 columns"),
                argumentSet("orders", "SELECT 1 FROM t ORDER BY " + wide, "1600 columns"),
                argumentSet("rows", "SELECT (" + wide + ") < (" + wide + ") FROM t", "1600 columns"),
                argumentSet("cubes", "SELECT 1 FROM t GROUP BY CUBE (" + list(30, n -> "a + " + n) + ")", "4096"),
                argumentSet("repeats", "SELECT " + nest(60, "nullif(", "a", ", 1)") + " FROM t", "500000"),
                argumentSet("doubling WITH", with(40, "SELECT 1", "TABLE @ UNION ALL TABLE @"), "200000 steps"),
                argumentSet("long WITH", with(3000, "SELECT 1 AS a", "SELECT a FROM @ GROUP BY a"), "5000 in a chain"),
                argumentSet(
                        "doubling views",
                        "CREATE VIEW v0 AS SELECT a FROM t;"
                                + chain(
                                        40,
                                        ";",
                                        n -> "CREATE VIEW v%d AS TABLE v%d UNION TABLE v%<d".formatted(n + 1, n)),
                        "200000 steps"),
                argumentSet(
                        "long conditions",
                        with(12, "SELECT a FROM t", "SELECT a" + " + 1".repeat(500) + " AS a FROM @") + " WHERE a > 0",
                        "chain of more than 5000"),
                argumentSet("a value", "SELECT repeat('abcdefgh', 2000000000)", "64 MB"),
                argumentSet("a doubling value", with(40, "SELECT 'abc' AS s", "SELECT s || s AS s FROM @"), "64 MB"),
                argumentSet(
                        "many values", "SELECT " + list(1000, n -> "repeat('x', 9000000 + " + n + ")"), "do not fit"),
                argumentSet("LIKE", "SELECT 'a' LIKE repeat('%', 60000000)", "10000 bytes"),
                argumentSet("a regular expression", "SELECT 'a' ~ repeat('(', 100000)", "too complex"));
    }

    @ParameterizedTest(name = "{argumentSetName}")
    @MethodSource
    void refused(String sql, String limit) throws Exception {
        SiltException refusal = onServerStack(() -> catchThrowableOfType(SiltException.class, () -> silt.run(sql)));
        assertThat(refusal).hasMessageContaining(limit);
        assertThat(refusal.code()).isEqualTo(ErrorCode.LIMIT_EXCEEDED);
        assertThat(Throwables.getRootCause(refusal)).isInstanceOf(SiltException.class);
    }

    @Test
    void tablesAreLimited() {
        List<Column> columns = List.of(Column.of("a", DataType.INTEGER));
        try (Transaction transaction = silt.database().begin()) {
            assertThatThrownBy(() -> IntStream.rangeClosed(0, MANY)
                            .forEach(n -> transaction.createTable(
                                    TableSchema.create("n" + n, columns, List.of(), List.of()))))
                    .hasMessageContaining("at most 10000 tables");
            assertThat(transaction.tables()).hasSize(MANY);
        }
    }

    /** Each would take from minutes to days, for its one row. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "strpos(repeat('a', 20000000), repeat('a', 10000000) || 'b')",
                "translate(repeat('a', 9000000), repeat('b', 9000000), '')",
                "btrim(repeat('a', 9000000), repeat('b', 9000000) || 'a')",
                "repeat('a', 30000000) LIKE '%' || repeat('a_', 4000) || 'b%'",
                "repeat('a', 9000000) ~ (repeat('a?', 1500) || 'b')"
            })
    void aSlowFunctionStopsAtTheTimeout(String expression) {
        try (Session session = silt.engine().openSession()) {
            SiltException refusal = catchThrowableOfType(
                    SiltException.class,
                    () -> session.execute(
                            "SELECT " + expression, List.of(), Duration.ofMillis(300), ResultConsumer.DISCARD));
            assertThat(refusal.code()).isEqualTo(ErrorCode.TIMEOUT);
        }
    }

    @Test
    void aMessageQuotesOnlyTheEndsOfALongText() {
        SiltException refusal =
                catchThrowableOfType(SiltException.class, () -> silt.run("SHOW " + chain(5000, ".", _ -> "\"😀\"")));
        assertThat(refusal.getMessage().codePoints()).hasSizeLessThan(4000).doesNotContain(0xD83D, 0xDE00);
    }

    private static <T> T onServerStack(Callable<T> work) throws Exception {
        FutureTask<T> task = new FutureTask<>(work);
        Thread.ofPlatform().stackSize(STACK_BYTES).start(task);
        return task.get();
    }

    /** A chain of WITH queries, in which {@code @} stands for the one before. */
    private static String with(int count, String first, String next) {
        return "WITH c0 AS (%s), %s SELECT * FROM c%d"
                .formatted(first, list(count, n -> "c%d AS (%s)".formatted(n + 1, next.replace("@", "c" + n))), count);
    }

    private static String nest(int depth, String before, String middle, String after) {
        return before.repeat(depth) + middle + after.repeat(depth);
    }

    private static String list(int count, IntFunction<String> item) {
        return chain(count, ", ", item);
    }

    private static String chain(int count, String separator, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(joining(separator));
    }
}
