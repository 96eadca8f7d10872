package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Statements that write several batches while their plans still read the same table, against a plain map. */
final class LargeChangeTest {
    private static final long OPERATOR_BYTES = 1 << 20;

    @TempDir
    Path folder;

    private final Map<Long, Long> model = new TreeMap<>();

    @Test
    void aStatementNeverSeesItsOwnChanges() {
        try (TestDatabase silt = new TestDatabase(folder, 8192)) {
            silt.run("CREATE TABLE t (id BIGINT PRIMARY KEY, v BIGINT)");
            for (long id = 1; id <= 70_000; id++) {
                model.put(id, id % 1000);
            }
            check(silt, "INSERT INTO t SELECT n, n % 1000 FROM generate_series(1, 70000) AS s(n)", (_, _) -> {});
            check(
                    silt,
                    "INSERT INTO t SELECT id + 70000, v FROM t UNION ALL SELECT id + 140000, v + 1 FROM t WHERE v < 100",
                    (id, v) -> {
                        model.put(id + 70_000, v);
                        if (v < 100) {
                            model.put(id + 140_000, v + 1);
                        }
                    });
            Map<Long, Long> beforeMove = Map.copyOf(model);
            model.clear();
            beforeMove.forEach((id, v) -> model.put(200_000 - id, v));
            check(silt, "UPDATE t SET id = 200000 - id", (_, _) -> {});
            check(silt, "UPDATE t SET v = v + 1 WHERE v > 9", (id, v) -> model.put(id, v > 9 ? v + 1 : v));
            check(
                    silt,
                    "INSERT INTO t SELECT id + 1, v FROM t ON CONFLICT (id) DO UPDATE SET v = excluded.v",
                    (id, v) -> model.put(id + 1, v));
            check(
                    silt,
                    "DELETE FROM t WHERE EXISTS (SELECT 1 FROM t AS u WHERE u.id = t.id - 1 AND u.v > 300)",
                    (id, v) -> {
                        if (v > 300) {
                            model.remove(id + 1);
                        }
                    });
            assertThat(silt.runSpilling("EXPLAIN ANALYZE SELECT * FROM t ORDER BY v", OPERATOR_BYTES)
                            .lines())
                    .anyMatch(line -> line.contains("Sort") && line.contains("spilled: "));
        }
    }

    private void check(TestDatabase silt, String statement, BiConsumer<Long, Long> effectOfOldRow) {
        silt.runSpilling(statement, OPERATOR_BYTES);
        new TreeMap<>(model).forEach(effectOfOldRow);
        long checksum = model.entrySet().stream()
                .mapToLong(row -> row.getKey() * (row.getValue() + 1))
                .sum();
        assertThat(silt.lines("SELECT count(*), sum(id * (v + 1)) FROM t"))
                .as(statement)
                .containsExactly(model.size() + "|" + checksum);
    }
}
