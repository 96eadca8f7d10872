package dev.silt.bench.ingest;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A server with its usual checkpoints, whose lineitem is as it was before the events. */
final class LoadedServer implements AutoCloseable {
    record Settings(int threads, String memory, boolean clusteredByShipDate) {}

    private final Folder work;
    private final SiltServer server;

    LoadedServer(ChangeLog log, Settings settings) throws IOException, InterruptedException {
        Path loaded = log.folder().resolve(settings.clusteredByShipDate ? "silt-by-ship-date" : "silt-by-key");
        if (!Files.exists(loaded)) {
            load(log, settings, loaded);
        }
        work = Folder.createIn(log.folder());
        Folder.copy(loaded, work.path().resolve("data"));
        server = start(log, settings, work.path().resolve("data"));
        server.settle();
    }

    SiltServer server() {
        return server;
    }

    void follow(String topic) throws IOException {
        server.query(
                "CREATE SOURCE changes INTO lineitem WITH (topic = '%s', format = 'debezium', decimal_encoding = 'base64', on_error = 'stop')"
                        .formatted(topic));
    }

    @Override
    public void close() throws IOException {
        try (work) {
            server.close();
        }
    }

    private static SiltServer start(ChangeLog log, Settings settings, Path data)
            throws IOException, InterruptedException {
        return new SiltServer(data, settings.threads, settings.memory, List.of("--kafka=" + log.address()));
    }

    private static void load(ChangeLog log, Settings settings, Path target) throws IOException, InterruptedException {
        Report.progress("loading " + target);
        try (Folder fresh = Folder.createIn(log.folder())) {
            try (SiltServer loader = start(log, settings, fresh.path())) {
                loader.query("CREATE TABLE lineitem (%s, PRIMARY KEY (l_orderkey, l_linenumber))%s"
                        .formatted(
                                Lineitems.columnDefinitions(),
                                settings.clusteredByShipDate ? " ORDER BY (l_shipdate)" : ""));
                loader.importFile("lineitem", log.rowsFile());
                loader.query("CHECKPOINT");
            }
            fresh.keepAs(target);
        }
    }
}
