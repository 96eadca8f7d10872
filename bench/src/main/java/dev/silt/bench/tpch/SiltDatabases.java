package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Loads Silt once, and starts servers on copies: with the changes pending, or with the same changes checkpointed. */
final class SiltDatabases {
    private static final String BEFORE_CHANGES = "before";
    private static final String AFTER_CHANGES = "after";

    private final Workload workload;
    private final Dataset dataset;
    private final Path folder;

    SiltDatabases(Workload workload, boolean reload) throws IOException, InterruptedException {
        this.workload = workload;
        dataset = workload.dataset();
        folder = workload.folder().resolve("silt");
        if (reload || !Files.exists(folder)) {
            load();
        }
    }

    ImportCost importCost() throws IOException {
        return ImportCost.read(folder);
    }

    SiltServer startClean(Folder work) throws IOException, InterruptedException {
        SiltServer server =
                startOnCopy(folder.resolve(AFTER_CHANGES), work.path().resolve("clean"));
        requirePending(server, false);
        return server;
    }

    SiltServer startPending(Folder work) throws IOException, InterruptedException {
        SiltServer server =
                startOnCopy(folder.resolve(BEFORE_CHANGES), work.path().resolve("pending"));
        applyChanges(server);
        return server;
    }

    /** Checks that every change is pending, or that none is. */
    void requirePending(SiltServer server, boolean pending) throws IOException {
        for (Relation relation : Relation.CHANGED) {
            long expected = pending ? dataset.changeCount(relation) : 0;
            long actual = server.query("SELECT pending_changes FROM system.tables WHERE name = '" + relation + "'")
                    .number();
            if (actual != expected) {
                throw new IOException("%s has %d changes pending, not %d".formatted(relation, actual, expected));
            }
        }
    }

    private void load() throws IOException, InterruptedException {
        Report.progress("loading Silt");
        try (Folder work = Folder.createIn(folder.resolveSibling("work"))) {
            Path before = work.path().resolve(BEFORE_CHANGES);
            double seconds;
            try (SiltServer server = start(before)) {
                for (Relation relation : Relation.values()) {
                    server.query("CREATE TABLE %s (%s, PRIMARY KEY (%s))"
                            .formatted(relation, relation.definitions(), relation.key()));
                }
                server.settle();
                long start = System.nanoTime();
                for (Relation relation : Relation.values()) {
                    server.importFile(relation.toString(), dataset.rows(relation));
                }
                server.query("CHECKPOINT");
                seconds = Samples.millisSince(start) / 1000;
            }
            new ImportCost(seconds, Folder.bytesIn(before)).write(work.path());
            Path after = work.path().resolve(AFTER_CHANGES);
            try (SiltServer server = startOnCopy(before, after)) {
                applyChanges(server);
                server.query("CHECKPOINT");
            }
            work.keepAs(folder);
        }
    }

    private void applyChanges(SiltServer server) throws IOException {
        for (Relation relation : Relation.CHANGED) {
            for (int batch = 0; batch < Dataset.BATCHES; batch++) {
                server.importFile(relation.toString(), dataset.upserts(relation, batch));
                server.query("CREATE TABLE deleted (" + relation.keyDefinitions() + ")");
                if (Files.size(dataset.deletes(relation, batch)) > 0) {
                    server.importFile("deleted", dataset.deletes(relation, batch));
                }
                server.query("DELETE FROM %s WHERE EXISTS (SELECT 1 FROM deleted WHERE %s)"
                        .formatted(relation, relation.sameKeyAs("deleted")));
                server.query("DROP TABLE deleted");
            }
        }
        requirePending(server, true);
    }

    private SiltServer startOnCopy(Path source, Path copy) throws IOException, InterruptedException {
        Folder.copy(source, copy);
        return start(copy);
    }

    private SiltServer start(Path data) throws IOException, InterruptedException {
        return new SiltServer(data, workload.threads, workload.memory);
    }
}
