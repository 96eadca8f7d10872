package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.text.ValueParser;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The 22 TPC-H queries at scale 0.01, whose text and answers come from the generator's jar. */
final class TpchTest {
    private static final double SCALE = 0.01;
    private static final Map<String, String> KEYS =
            Map.of("lineitem", "l_orderkey, l_linenumber", "partsupp", "ps_partkey, ps_suppkey");

    @TempDir
    static Path folder;

    private static TestDatabase silt;
    private static Peer peer;
    private static Session changed;

    @BeforeAll
    static void load() throws IOException, SQLException {
        silt = new TestDatabase(folder.resolve("data"), 8192);
        peer = new Peer();
        for (TpchTable<?> table : TpchTable.getTables()) {
            load(table);
        }
        silt.run("CHECKPOINT");
    }

    @AfterAll
    static void close() throws SQLException {
        silt.close();
        peer.close();
    }

    @TestFactory
    Stream<DynamicTest> answers() {
        Stream<DynamicTest> published = IntStream.rangeClosed(1, 22)
                .mapToObj(number -> DynamicTest.dynamicTest(
                        "published " + number, () -> matchesPublishedAnswer(number, silt.run(query(number)))));
        Stream<DynamicTest> spilling = IntStream.rangeClosed(1, 22)
                .mapToObj(number -> DynamicTest.dynamicTest(
                        "spilling " + number,
                        () -> matchesPublishedAnswer(number, silt.runSpilling(query(number), 24 << 10))));
        Stream<DynamicTest> pending = IntStream.rangeClosed(1, 22)
                .mapToObj(number ->
                        DynamicTest.dynamicTest("pending " + number, () -> matchesPeerWithChangesPending(number)));
        return Stream.concat(Stream.concat(published, spilling), pending);
    }

    private static void matchesPublishedAnswer(int number, TestDatabase.Result result) throws IOException {
        List<String> expected = resource(number, "result")
                .lines()
                .filter(line -> !line.startsWith("--") && !line.isBlank())
                .toList();
        List<List<Object>> rows = result.rows();
        assertThat(rows).hasSameSizeAs(expected);
        for (int row = 0; row < rows.size(); row++) {
            String[] fields = expected.get(row).split("\\|");
            assertThat(rows.get(row)).hasSameSizeAs(fields);
            for (int column = 0; column < fields.length; column++) {
                Object value = rows.get(row).get(column);
                if (value instanceof Number found) {
                    // The answers were computed in floating point, and some are rounded.
                    BigDecimal wanted = new BigDecimal(fields[column]);
                    double slack = Math.max(
                            wanted.scale() == 0 ? 0 : wanted.ulp().doubleValue() / 2,
                            Math.abs(wanted.doubleValue()) * 1e-11);
                    assertThat(Math.abs(found.doubleValue() - wanted.doubleValue()))
                            .as("%s in row %d", value, row)
                            .isLessThanOrEqualTo(slack);
                } else {
                    assertThat(String.valueOf(value).strip()).isEqualTo(fields[column].strip());
                }
            }
        }
    }

    private static void matchesPeerWithChangesPending(int number) throws IOException, SQLException {
        if (changed == null) {
            change(silt.engine().openSession(), 0);
            silt.database().maintenance().persist();
            change(silt.engine().openSession(), 1);
            changed = silt.engine().openSession();
            TestDatabase.run(changed, "BEGIN");
            change(changed, 2);
        }
        List<List<Object>> expected = peer.query(query(number));
        List<List<Object>> found = TestDatabase.run(changed, query(number)).rows();
        assertThat(Peer.agree(found, expected, true))
                .as("%s%nbut DuckDB has%n%s", found, expected)
                .isTrue();
    }

    /** Each round goes into another layer, and also changes some rows of the earlier rounds. */
    private static void change(Session session, int round) throws SQLException {
        String script = """
                UPDATE lineitem SET l_quantity = l_quantity + 3, l_shipdate = l_shipdate + 40 WHERE (l_orderkey + l_partkey) % 23 = #;
                UPDATE lineitem SET l_returnflag = 'R', l_shipmode = 'MAIL' WHERE l_partkey % 41 = 0 AND l_linenumber > #;
                DELETE FROM lineitem WHERE (l_orderkey + l_suppkey) % 37 = #;
                INSERT INTO orders SELECT o_orderkey + 8 * (# + 1), o_custkey + 1, o_orderstatus, o_totalprice, o_orderdate + 9,
                  o_orderpriority, o_clerk, o_shippriority, o_comment FROM orders WHERE o_orderkey % 320 = #;
                INSERT INTO lineitem SELECT l_orderkey + 8 * (# + 1), l_partkey, l_suppkey, l_linenumber, l_quantity * 2, l_extendedprice,
                  l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate, l_commitdate, l_receiptdate, l_shipinstruct, l_shipmode,
                  l_comment FROM lineitem WHERE l_orderkey % 320 = #;
                UPDATE orders SET o_orderstatus = 'F', o_orderdate = o_orderdate - 200 WHERE o_orderkey % 29 = #;
                DELETE FROM orders WHERE o_custkey % 97 = # + 1;
                UPDATE customer SET c_acctbal = c_acctbal + 999.99, c_mktsegment = 'BUILDING' WHERE c_custkey % 13 = #;
                UPDATE partsupp SET ps_supplycost = ps_supplycost - 1, ps_availqty = ps_availqty + 500 WHERE ps_partkey % 11 = #;
                UPDATE part SET p_brand = 'Brand#23', p_container = 'MED BOX' WHERE p_partkey % 301 = #;
                UPDATE supplier SET s_nationkey = 20 WHERE s_suppkey % 31 = #
                """.replaceAll("#(?!\\d)", String.valueOf(round));
        TestDatabase.run(session, script);
        peer.run(script);
    }

    private static <E extends TpchEntity> void load(TpchTable<E> table) throws IOException, SQLException {
        String name = table.getTableName();
        String columns = table.getColumns().stream()
                .map(column -> column.getColumnName() + " " + type(column) + " NOT NULL")
                .collect(Collectors.joining(", "));
        silt.run("CREATE TABLE %s (%s, PRIMARY KEY (%s))"
                .formatted(
                        name,
                        columns,
                        KEYS.getOrDefault(name, table.getColumns().getFirst().getColumnName())));
        List<String> lines = new ArrayList<>();
        for (E row : table.createGenerator(SCALE, 1, 1)) {
            lines.add(row.toLine().replaceFirst("\\|$", ""));
        }
        silt.database().write(transaction -> {
            ChangeBatch batch = new ChangeBatch(transaction.table(name).schema());
            List<ValueParser> parsers = batch.columns().stream()
                    .map(column -> new ValueParser(column.type(), ValueParser.Mode.EXACT))
                    .toList();
            for (String line : lines) {
                String[] fields = line.split("\\|", -1);
                for (int column = 0; column < fields.length; column++) {
                    parsers.get(column).parse(fields[column], batch.vector(column));
                }
                batch.endRow(ChangeKind.INSERT);
            }
            transaction.apply(name, batch);
        });
        Path file = Files.write(folder.resolve(name + ".tbl"), lines);
        peer.run("CREATE TABLE %s (%s); COPY %s FROM '%s' (DELIMITER '|', HEADER false)"
                .formatted(name, columns, name, file));
    }

    private static String type(TpchColumn<?> column) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> "BIGINT";
            case INTEGER -> "INTEGER";
            case DATE -> "DATE";
            case DOUBLE -> "DECIMAL(15,2)";
            case VARCHAR -> "VARCHAR";
        };
    }

    private static String query(int number) throws IOException {
        return resource(number, "sql");
    }

    private static String resource(int number, String extension) throws IOException {
        try (InputStream stream = TpchTable.class.getResourceAsStream("queries/q" + number + "." + extension)) {
            return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
