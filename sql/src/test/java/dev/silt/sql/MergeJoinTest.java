package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergeJoinTest {
    @Test
    void everyKindOfJoinGivesTheHashJoinsRows(@TempDir Path folder) {
        try (TestDatabase database = new TestDatabase(folder, 20)) {
            database.run("""
                    CREATE TABLE a (k BIGINT, n INTEGER, v INTEGER, PRIMARY KEY (k, n));
                    CREATE TABLE b (k BIGINT, n INTEGER, v INTEGER, PRIMARY KEY (k, n));
                    INSERT INTO a SELECT i / 7 * 2, i % 7, i % 5 FROM generate_series(0, 999) i;
                    INSERT INTO b SELECT i / 3 * 3 - 60, i % 3, i % 4 FROM generate_series(0, 599) i;
                    CHECKPOINT;
                    DELETE FROM a WHERE k BETWEEN 40 AND 60;
                    INSERT INTO a SELECT i * 5 - 100, 9, NULL FROM generate_series(0, 199) i;
                    INSERT INTO b SELECT i * 7 - 200, 9, 1 FROM generate_series(0, 199) i;
                    INSERT INTO b VALUES (9223372036854775807, 0, 0), (-9223372036854775807 - 1, 0, 0)""");
            for (String query : List.of(
                    "SELECT * FROM a JOIN b ON a.k = b.k",
                    "SELECT * FROM a LEFT JOIN b ON a.k = b.k AND a.v < b.v",
                    "SELECT * FROM b LEFT JOIN a ON a.k = b.k AND a.v = b.v",
                    "SELECT * FROM a FULL JOIN b ON a.k = b.k",
                    "SELECT * FROM a WHERE EXISTS (SELECT 1 FROM b WHERE a.k = b.k AND a.v <> b.v)",
                    "SELECT * FROM b WHERE NOT EXISTS (SELECT 1 FROM a WHERE a.k = b.k AND a.v <> b.v)",
                    "SELECT a.k, count(*), sum(b.v) FROM a JOIN b ON a.k = b.k GROUP BY a.k")) {
                assertThat(database.lines("EXPLAIN ANALYZE " + query)).anyMatch(line -> line.contains("key ranges"));
                List<String> expected = database.runWithout("merge_join", query).lines();
                assertThat(database.lines(query)).as(query).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected);
                assertThat(database.runWithout("block_pruning", query).lines())
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
        }
    }
}
