package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.DuckDb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * DuckDB at its best: the changed rows written afresh in key order and checkpointed, with no trace of the changes. Its
 * tables declare no primary key, whose index would cost it time and space.
 */
final class DuckDbDatabase {
    private static final String FILE = "tpch.duckdb";

    private final Workload workload;
    private final Dataset dataset;
    private final Path folder;

    DuckDbDatabase(Workload workload, boolean reload) throws IOException {
        this.workload = workload;
        dataset = workload.dataset();
        folder = workload.folder().resolve("duckdb");
        if (reload || !Files.exists(folder)) {
            load();
        }
    }

    ImportCost importCost() throws IOException {
        return ImportCost.read(folder);
    }

    DuckDb open() throws IOException {
        return new DuckDb(folder.resolve(FILE), workload.threads, true);
    }

    private void load() throws IOException {
        Report.progress("loading DuckDB");
        try (Folder work = Folder.createIn(folder.resolveSibling("work"))) {
            Path original = work.path().resolve("original.duckdb");
            try (DuckDb duckDb = new DuckDb(original, workload.threads, false)) {
                for (Relation relation : Relation.values()) {
                    duckDb.query("CREATE TABLE %s (%s)".formatted(relation, relation.definitions()));
                }
                long start = System.nanoTime();
                for (Relation relation : Relation.values()) {
                    copy(duckDb, relation.toString(), dataset.rows(relation));
                }
                duckDb.query("CHECKPOINT");
                new ImportCost(Samples.millisSince(start) / 1000, Files.size(original)).write(work.path());

                duckDb.query("ATTACH " + Dataset.literal(work.path().resolve(FILE)) + " AS changed");
                for (Relation relation : Relation.values()) {
                    writeChanged(duckDb, relation);
                }
                duckDb.query("CHECKPOINT changed");
            }
            Files.delete(original);
            work.keepAs(folder);
        }
    }

    private void writeChanged(DuckDb duckDb, Relation relation) throws IOException {
        duckDb.query("CREATE OR REPLACE TEMP TABLE upserted (" + relation.definitions() + ")");
        duckDb.query("CREATE OR REPLACE TEMP TABLE deleted (" + relation.keyDefinitions() + ")");
        for (int batch = 0; Relation.CHANGED.contains(relation) && batch < Dataset.BATCHES; batch++) {
            copy(duckDb, "upserted", dataset.upserts(relation, batch));
            copy(duckDb, "deleted", dataset.deletes(relation, batch));
        }
        duckDb.query("CREATE TABLE changed.%s (%s)".formatted(relation, relation.definitions()));
        duckDb.query("""
                INSERT INTO changed.%1$s
                SELECT * FROM %1$s ANTI JOIN upserted USING (%2$s) ANTI JOIN deleted USING (%2$s)
                UNION ALL SELECT * FROM upserted
                ORDER BY %2$s""".formatted(relation, relation.key()));
    }

    private static void copy(DuckDb duckDb, String table, Path file) throws IOException {
        duckDb.query("COPY %s FROM %s (DELIMITER '|', HEADER false, AUTO_DETECT false)"
                .formatted(table, Dataset.literal(file)));
    }
}
