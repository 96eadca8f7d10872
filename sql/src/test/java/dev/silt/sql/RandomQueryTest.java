package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Random queries on random data with changes pending must agree with DuckDB, and with Silt without optimizations. */
final class RandomQueryTest {
    private static final int SEEDS = Integer.getInteger("silt.seeds", 3);
    private static final int QUERIES = 100;

    /** Keyed, clustered on another column, keyless, and empty. */
    private static final List<String> TABLES =
            List.of("keyed", "keyed", "clustered", "clustered", "keyless", "keyless", "nothing");

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> seeds() {
        return IntStream.range(0, SEEDS).mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> run(seed)));
    }

    private void run(int seed) throws SQLException {
        Random random = new Random(seed);
        try (TestDatabase silt = new TestDatabase(folder.resolve("seed" + seed), 8);
                Peer peer = new Peer()) {
            fill(silt, peer, random);
            RandomQueries queries = new RandomQueries(random, TABLES);
            List<String> failures = new ArrayList<>();
            int answered = 0;
            for (int index = 0; index < QUERIES; index++) {
                String query = queries.next();
                try {
                    answered += compare(silt, peer, query) ? 1 : 0;
                } catch (AssertionError | RuntimeException e) {
                    failures.add(query + "\n=> " + e + " at " + e.getStackTrace()[0]);
                }
            }
            assertThat(failures).as(String.join("\n\n", failures)).isEmpty();
            assertThat(answered).as("queries that DuckDB could answer").isGreaterThan(QUERIES * 9 / 10);
        }
    }

    private static boolean compare(TestDatabase silt, Peer peer, String query) {
        List<List<Object>> found = silt.run(query).rows();
        requireSame(found, silt.runWithout("all", query).rows(), "without optimizations");
        try {
            requireSame(found, peer.query(query), "DuckDB");
            return true;
        } catch (SQLException unsupportedByPeer) {
            return false;
        }
    }

    private static void requireSame(List<List<Object>> found, List<List<Object>> expected, String source) {
        if (!Peer.agree(found, expected, false)) {
            throw new AssertionError(
                    "%.300s but %s: %.300s".formatted(Peer.sorted(found), source, Peer.sorted(expected)));
        }
    }

    /** Leaves rows in row groups, and changes in the read layer, the write layer and an open transaction. */
    private static void fill(TestDatabase silt, Peer peer, Random random) throws SQLException {
        List<String> tables = TABLES.stream().distinct().toList();
        for (String table : tables) {
            String columns = "a INTEGER, b SMALLINT NOT NULL, d DECIMAL(5,1), s VARCHAR, big BIGINT";
            silt.run("CREATE TABLE %s (id INTEGER %s, %s) %s"
                    .formatted(
                            table,
                            table.equals("keyless") ? "" : "PRIMARY KEY",
                            columns,
                            table.equals("clustered") ? "ORDER BY (a)" : ""));
            peer.run("CREATE TABLE %s (id INTEGER, %s)".formatted(table, columns));
        }
        for (int layer = 0; layer < 4; layer++) {
            for (String table : tables.subList(0, 3)) {
                String script = changes(table, layer, random);
                silt.run(script);
                peer.run(script);
            }
            switch (layer) {
                case 0 -> silt.run("CHECKPOINT");
                case 1 -> silt.database().maintenance().persist();
                case 2 -> silt.run("BEGIN");
                default -> {}
            }
        }
    }

    private static String changes(String table, int layer, Random random) {
        Function<List<String>, String> pick = choices -> choices.get(random.nextInt(choices.size()));
        String rows = IntStream.range(0, layer == 0 ? 9 : 2)
                .mapToObj(row -> "(%d, %s, %d, %s, %s, %s)"
                        .formatted(
                                row * 4 + layer - 2,
                                random.nextInt(4) == 0 ? "NULL" : random.nextInt(6),
                                random.nextInt(4),
                                pick.apply(List.of("NULL", "1.0", "1.5", "2.0", "-9999.9", "0")),
                                pick.apply(List.of("NULL", "''", "'a'", "'ab'", "'b'", "'é'")),
                                pick.apply(List.of("NULL", "9223372036854775807", "-9223372036854775808", "0", "3"))))
                .collect(Collectors.joining(", "));
        return "INSERT INTO %1$s VALUES %2$s; UPDATE %1$s SET a = b, s = 'ab' WHERE id %% 7 = %3$d; DELETE FROM %1$s WHERE id = %4$d"
                .formatted(table, rows, random.nextInt(7), random.nextInt(12));
    }
}
