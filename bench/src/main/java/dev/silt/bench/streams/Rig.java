package dev.silt.bench.streams;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Samples;
import dev.silt.checkpointer.CheckpointPolicy;
import dev.silt.checkpointer.Checkpointer;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.ingest.IngestSettings;
import dev.silt.ingest.Sources;
import dev.silt.server.node.SourceControl;
import dev.silt.sql.Session;
import dev.silt.sql.SqlEngine;
import dev.silt.sql.spi.ResultConsumer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** A copy of the table with a cold cache, a throttled disk, a checkpointer and SQL, all in this process. */
final class Rig implements AutoCloseable {
    /** One scan's latency and answer. */
    record Timed(RangeScan scan, double millis, List<String> answer) {}

    private static final Duration COMMIT_INTERVAL = Duration.ofMillis(100);

    final ThrottledDisk disk = new ThrottledDisk();

    private final LineItems table;
    private final Folder work;
    private final Database database;
    private final Checkpointer checkpointer;
    private final QueryExecutor executor =
            new QueryExecutor(Runtime.getRuntime().availableProcessors(), 1L << 30);
    private final SqlEngine sql;

    Rig(LineItems table, DatabaseOptions options) throws IOException {
        this.table = table;
        work = Folder.createIn(table.folder().resolveSibling("work"));
        Folder.copy(table.folder(), work.path().resolve("data"));
        SimpleMeterRegistry meters = new SimpleMeterRegistry();
        database = Database.open(
                work.path().resolve("data"), options.withFiles(disk).withMeters(meters));
        checkpointer = new Checkpointer(database, CheckpointPolicy.defaults());
        checkpointer.start();
        Sources sources = new Sources(database, new IngestSettings(Map.of(), Map.of()), meters);
        sql = new SqlEngine(database, executor, _ -> checkpointer.checkpoint(), new SourceControl(sources), List.of());
    }

    /** Runs scans one after another, with these optimizations off. */
    List<Timed> run(List<RangeScan> scans, String disabled) {
        List<Timed> results = new ArrayList<>();
        try (Session session = sql.openSession()) {
            session.execute("SET disabled_optimizations = '" + disabled + "'", List.of(), null, ResultConsumer.DISCARD);
            for (RangeScan scan : scans) {
                long start = System.nanoTime();
                List<String> answer = scan.run(session);
                results.add(new Timed(scan, Samples.millisSince(start), answer));
            }
        }
        return results;
    }

    /** Runs streams side by side, each starting a while after the last, beside updates at the given rate. */
    List<List<Timed>> runStreams(List<List<RangeScan>> streams, Duration stagger, int changesPerSecond) {
        AtomicBoolean finished = new AtomicBoolean(changesPerSecond == 0);
        CompletableFuture<Void> ingest =
                CompletableFuture.runAsync(() -> ingest(changesPerSecond, finished), Thread.ofPlatform()::start);
        try {
            List<CompletableFuture<List<Timed>>> running = new ArrayList<>();
            for (List<RangeScan> stream : streams) {
                running.add(CompletableFuture.supplyAsync(() -> run(stream, ""), Thread.ofPlatform()::start));
                LockSupport.parkNanos(stagger.toNanos());
            }
            return running.stream().map(CompletableFuture::join).toList();
        } finally {
            finished.set(true);
            ingest.join();
        }
    }

    @Override
    public void close() throws IOException {
        checkpointer.close();
        executor.close();
        database.close();
        work.close();
    }

    private void ingest(int changesPerSecond, AtomicBoolean finished) {
        Random random = new Random(1);
        for (long due = System.nanoTime(); !finished.get(); due += COMMIT_INTERVAL.toNanos()) {
            LockSupport.parkNanos(due - System.nanoTime());
            table.update(database, random, (int) (changesPerSecond * COMMIT_INTERVAL.toMillis() / 1000));
        }
    }
}
