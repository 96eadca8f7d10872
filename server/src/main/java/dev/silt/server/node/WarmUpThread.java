package dev.silt.server.node;

import dev.silt.sql.SqlEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs sample queries in the background, so that a user's first query finds the code loaded and compiled. */
final class WarmUpThread implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUpThread.class);

    private final Thread thread;
    private volatile boolean stopping;

    WarmUpThread(SqlEngine sql, Path scratchFolder) {
        thread = Thread.ofPlatform().name("silt-warm-up").daemon().start(() -> {
            try {
                // A crash or a failure may have left the folder behind.
                delete(scratchFolder);
                sql.warmUp(scratchFolder, () -> stopping);
                delete(scratchFolder);
            } catch (IOException | RuntimeException failure) {
                LOG.warn("The warm-up failed, so the first queries will be slower", failure);
            }
        });
    }

    @Override
    public void close() {
        stopping = true;
        try {
            thread.join();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.toList().reversed()) {
                    Files.delete(file);
                }
            }
        }
    }
}
