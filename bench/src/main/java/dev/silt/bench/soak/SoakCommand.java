package dev.silt.bench.soak;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.peer.SiltServer;
import dev.silt.bench.scale.OrderFeed;
import dev.silt.bench.scale.ResidentMemory;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Paced ingest and checked queries against a server process, whose resources must stay flat. */
@Command(
        name = "soak",
        description = "Runs ingest and checked queries for long, and fails if a resource keeps growing.")
public final class SoakCommand implements Callable<Integer> {
    private static final double MEBIBYTE = 1 << 20;
    private static final int SAMPLES = 400;
    /** Each takes a full collection. */
    private static final int HEAP_SAMPLES = 80;

    @FunctionalInterface
    private interface Step {
        void run() throws IOException, InterruptedException;
    }

    @Option(names = "--data", description = "Where the working folder is made.")
    Path data = Path.of("bench-data");

    @Option(names = "--minutes", description = "How long it runs.")
    double minutes = 20;

    @Option(names = "--rate", description = "Events per second.")
    int rate = 6000;

    @Option(names = "--rows", description = "Rows of each of the two tables.")
    int rows = 200_000;

    @Option(names = "--memory", description = "Silt's --memory.")
    String memory = "1g";

    private final Trend resident = new Trend("resident memory, MiB", 0.03, 0);
    private final Trend heap = new Trend("live heap, MiB", 0.1, 4);
    private final Trend handles = new Trend("file handles", 0, 3);
    private final Trend threads = new Trend("threads", 0, 3);
    private final Trend disk = new Trend("data folder, MiB", 0.2, 4);
    private long startNanos;
    private volatile boolean failed;

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        try (Folder work = Folder.createIn(data.resolve("work"));
                OrderFeed feed = new OrderFeed(work.path().resolve("kafka"));
                SiltServer silt = new SiltServer(work.path().resolve("silt"), 2, memory, feed.serverFlags())) {
            for (String table : Changes.TABLES) {
                feed.createTopic(table);
                silt.query(Changes.define(table));
            }
            Changes changes = new Changes(feed, rows);
            changes.sendUpTo(rows);
            Client client = new Client(silt, changes);
            client.checkEnd();
            soak(silt, work.path().resolve("silt"), changes, client);
            client.checkEnd();
            System.out.printf(
                    "%n%d events, %d commits and %.0f log cuts. All %d checked answers were right.%n",
                    (changes.begun() - rows) * Changes.EVENTS_PER_STEP,
                    (long) silt.metric("silt_commits_total"),
                    silt.metric("silt_checkpoint_log_cut_duration_seconds_count"),
                    client.checks());
            return report() ? 0 : 1;
        }
    }

    private void soak(SiltServer silt, Path folder, Changes changes, Client client)
            throws InterruptedException, ExecutionException {
        Duration length = Duration.ofMillis((long) (minutes * 60_000));
        startNanos = System.nanoTime();
        try (ExecutorService pool = Executors.newCachedThreadPool()) {
            List<Future<Long>> loops = List.of(
                    pool.submit(
                            () -> repeat(length, Duration.ofMillis(100), () -> changes.sendUpTo(rows + dueSteps()))),
                    pool.submit(() -> repeat(length, Duration.ofSeconds(2), client::round)),
                    pool.submit(() -> repeat(length, length.dividedBy(SAMPLES), () -> sample(silt, folder))),
                    pool.submit(() -> repeat(length, length.dividedBy(HEAP_SAMPLES), () -> sampleHeap(silt))));
            for (Future<Long> loop : loops) {
                loop.get();
            }
        }
    }

    private long dueSteps() {
        return elapsed().toMillis() * rate / 1000 / Changes.EVENTS_PER_STEP;
    }

    private Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - startNanos);
    }

    /** Returns how often it ran. A failure ends the other loops too. */
    private long repeat(Duration length, Duration period, Step step) throws IOException, InterruptedException {
        long count = 0;
        try {
            while (!failed && elapsed().compareTo(length) < 0) {
                Duration next = elapsed().plus(period);
                step.run();
                count++;
                Thread.sleep(next.minus(elapsed()));
            }
        } catch (IOException | RuntimeException failure) {
            failed = true;
            throw failure;
        }
        return count;
    }

    private void sample(SiltServer silt, Path folder) throws IOException {
        resident.add(new ResidentMemory(silt.process()).now());
        handles.add(silt.metric("process_open_fds"));
        threads.add(silt.metric("jvm_threads_live_threads"));
        disk.add((double) Folder.bytesIn(folder) / MEBIBYTE);
    }

    private void sampleHeap(SiltServer silt) throws IOException, InterruptedException {
        double live = (double) silt.liveHeapBytes() / MEBIBYTE;
        heap.add(live);
        Report.progress("%d s: %.0f MiB of live heap".formatted(elapsed().toSeconds(), live));
    }

    private boolean report() {
        Report report = new Report("median", "first quarter", "second", "third", "last", "allowed", "peak", "");
        List<Trend> trends = List.of(resident, heap, handles, threads, disk);
        for (Trend trend : trends) {
            report.add(
                    trend.name(),
                    trend.quarter(0),
                    trend.quarter(1),
                    trend.quarter(2),
                    trend.quarter(3),
                    trend.limit(),
                    trend.peak(),
                    trend.isFlat() ? "flat" : "NOT FLAT");
        }
        report.print("%s minutes at %d events per second".formatted(minutes, rate));
        return trends.stream().allMatch(Trend::isFlat);
    }
}
