package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.peer.ClickHouse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * ClickHouse with the same changes pending: orders and lineitem are ReplacingMergeTrees read with FINAL, each of one
 * merged part and an unmerged part per batch of upserts or deletes. The other tables are plain MergeTrees.
 */
final class ClickHouseDatabase {
    private static final List<String> SETTINGS = List.of(
            "final = 1",
            "join_use_nulls = 1",
            "group_by_use_nulls = 1",
            "use_query_condition_cache = 0",
            "max_execution_time = 120",
            "format_csv_delimiter = '|'",
            "input_format_csv_trim_whitespaces = 0",
            "input_format_csv_detect_header = 0",
            "output_format_json_quote_64bit_integers = 0");

    private ClickHouseDatabase() {}

    static ClickHouse load(Workload workload, Folder work) throws IOException {
        Report.progress("loading ClickHouse");
        Dataset dataset = workload.dataset();
        ClickHouse clickHouse =
                new ClickHouse(workload.data.resolve("chdb"), work.path().resolve("clickhouse"));
        clickHouse.query("SET max_threads = " + workload.threads + ", " + String.join(", ", SETTINGS));
        for (Relation relation : Relation.values()) {
            String engine = Relation.CHANGED.contains(relation)
                    ? ", is_deleted UInt8, version UInt8) ENGINE = ReplacingMergeTree(version, is_deleted)"
                    : ") ENGINE = MergeTree";
            clickHouse.query("CREATE TABLE %s (%s%s ORDER BY (%s)"
                    .formatted(relation, relation.definitions(), engine, relation.key()));
            insert(clickHouse, relation, String.join(", ", relation.columns()), "*", dataset.rows(relation));
            clickHouse.query("OPTIMIZE TABLE " + relation + " FINAL");
        }
        clickHouse.query("SYSTEM STOP MERGES");
        for (Relation relation : Relation.CHANGED) {
            String columns = String.join(", ", relation.columns());
            for (int batch = 0; batch < Dataset.BATCHES; batch++) {
                insert(clickHouse, relation, columns + ", version", "*, 1", dataset.upserts(relation, batch));
                clickHouse.query("INSERT INTO %s (%s, is_deleted, version) SELECT *, 1, 1 FROM file(%s, CSV, '%s')"
                        .formatted(
                                relation,
                                relation.key(),
                                Dataset.literal(dataset.deletes(relation, batch)),
                                relation.keyDefinitions()));
            }
        }
        return clickHouse;
    }

    private static void insert(ClickHouse clickHouse, Relation relation, String columns, String values, Path file)
            throws IOException {
        clickHouse.query("INSERT INTO %s (%s) SELECT %s FROM file(%s, CSV, '%s')"
                .formatted(
                        relation,
                        columns,
                        values,
                        Dataset.literal(file),
                        relation.definitions().replace(" NOT NULL", "")));
    }
}
