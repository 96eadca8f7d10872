package dev.silt.bench.scale;

import static java.util.Objects.requireNonNull;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.peer.Peer;
import dev.silt.bench.peer.SiltServer;
import dev.silt.bench.tpch.Query;
import dev.silt.bench.tpch.Race;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How the costs of reading, writing and restarting grow with the data, when memory is ample. */
@Command(name = "scaling", description = "Compares queries, commits, restarts and ingest at two scales.")
public final class ScalingCommand implements Callable<Integer> {
    private static final int COMMITS = 500;
    private static final int RESTARTS = 5;
    /** The JVM takes its whole heap at start, and a large one would hide what recovery takes. */
    private static final String RESTART_MEMORY = "512m";

    private static final double SCATTERED_SHARE = 0.1;
    private static final double NEWEST_SHARE = 0.05;
    private static final String WRITTEN = "silt_checkpoint_written_bytes_total";

    private record Ingested(long changes, double seconds, double writtenBytes) {}

    @Mixin
    Machine machine = new Machine();

    @Option(names = "--from", description = "The smaller TPC-H scale factor.")
    double from = 1;

    @Option(names = "--to", description = "The larger one.")
    double to = 10;

    @Option(names = "--memory", description = "Memory of each server. A quarter of it should hold the larger database.")
    String memory = "12g";

    @Option(names = "--rounds", description = "Timed rounds of the queries, after the first run.")
    int rounds = 3;

    private boolean sound = true;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Map<String, Double> small = measure(from);
        Map<String, Double> large = measure(to);
        Report report = new Report("", "scale " + from, "scale " + to, "ratio");
        small.forEach((name, value) -> {
            double other = requireNonNull(large.get(name));
            report.add(name, value, other, other / value);
        });
        report.print("Growth with scale");
        return sound ? 0 : 1;
    }

    private Map<String, Double> measure(double scale) throws IOException, InterruptedException {
        Databases databases = new Databases(machine, scale);
        Map<String, Double> figures = new LinkedHashMap<>();
        try (Folder work = machine.newWorkFolder();
                OrderFeed feed = new OrderFeed(work.path().resolve("kafka"))) {
            Path data = databases.copySilt(work);
            try (SiltServer silt = start(data, feed, memory)) {
                timeQueries(databases, scale, silt, figures);
                long orders = silt.query("SELECT count(*) FROM orders").number();
                timeIngest(silt, feed, orders, figures);
                timeCommits(silt, orders, figures);
                silt.process().destroyForcibly();
            }
            Samples restarts = new Samples();
            for (int restart = 0; restart < RESTARTS; restart++) {
                long start = System.nanoTime();
                try (SiltServer silt = start(data, feed, RESTART_MEMORY)) {
                    silt.query("SELECT o_custkey FROM orders WHERE o_orderkey = 1")
                            .number();
                    restarts.add(Samples.millisSince(start));
                    silt.process().destroyForcibly();
                }
            }
            figures.put("from a start after a kill to the first answer, ms", restarts.median());
        }
        Report.progress("scale " + scale + ": " + figures);
        return figures;
    }

    private SiltServer start(Path data, OrderFeed feed, String budget) throws IOException, InterruptedException {
        return new SiltServer(data, machine.threads, budget, feed.serverFlags());
    }

    private void timeQueries(Databases databases, double scale, SiltServer silt, Map<String, Double> figures)
            throws IOException, InterruptedException {
        List<Query> queries = databases.queries();
        try (DuckDb duckDb = databases.openDuckDb()) {
            Map<String, Peer> systems = new LinkedHashMap<>();
            systems.put("DuckDB", remembering(duckDb));
            systems.put("Silt", silt);
            Race race = new Race(systems, queries);
            // As many rows pass at either scale, or the smaller would be timed on colder code.
            race.warmUp((int) Math.round(to / scale));
            race.measure(rounds);
            sound &= race.reportProblems("DuckDB");
            sound &= race.reportProblems("Silt");
            figures.put(
                    "22 queries, geometric mean, ms",
                    Samples.geometricMean(queries.stream().mapToDouble(query -> race.medianMillis("Silt", query))));
            figures.put(
                    "22 queries, sum, ms",
                    queries.stream()
                            .mapToDouble(query -> race.medianMillis("Silt", query))
                            .sum());
        }
    }

    /** Only its answers are wanted, so each query runs once. */
    private static Peer remembering(Peer peer) {
        Map<String, Answer> answers = new HashMap<>();
        return sql -> {
            Answer answer = answers.containsKey(sql) ? answers.get(sql) : peer.query(sql);
            answers.put(sql, answer);
            return answer;
        };
    }

    private static void timeCommits(SiltServer silt, long orders, Map<String, Double> figures)
            throws IOException, InterruptedException {
        Random random = new Random(1);
        Samples millis = new Samples();
        // The first half warms the code up.
        for (int commit = -COMMITS; commit < COMMITS; commit++) {
            if (commit == 0) {
                silt.settle();
            }
            long key = OrderFeed.keyAt(1 + random.nextLong(orders));
            long start = System.nanoTime();
            silt.query("UPDATE orders SET o_shippriority = o_shippriority + 1 WHERE o_orderkey = " + key);
            if (commit >= 0) {
                millis.add(Samples.millisSince(start));
            }
        }
        require(silt.query("SELECT sum(o_shippriority) FROM orders"), 2 * COMMITS, "committed updates");
        figures.put("UPDATE of one row, median, ms", millis.median());
        figures.put("UPDATE of one row, p99, ms", millis.quantile(0.99));
    }

    private static void timeIngest(SiltServer silt, OrderFeed feed, long orders, Map<String, Double> figures)
            throws IOException, InterruptedException {
        long tableBytes = silt.query("SELECT bytes_on_disk FROM system.tables WHERE name = 'orders'")
                .number();
        long newest = (long) (NEWEST_SHARE * (double) orders);
        Ingested confined = ingest(silt, feed, "newest", orders - newest, orders, newest);
        Ingested scattered = ingest(silt, feed, "scattered", 0, orders, (long) (SCATTERED_SHARE * (double) orders));
        require(silt.query("SELECT count(*) FROM orders"), orders, "orders");
        figures.put("scattered changes, ingested per second", (double) scattered.changes / scattered.seconds);
        figures.put("scattered changes, bytes rewritten for each", scattered.writtenBytes / (double) scattered.changes);
        figures.put(
                "changes to the newest 5%, bytes rewritten for each",
                confined.writtenBytes / (double) confined.changes);
        figures.put(
                "changes to the newest 5%, all rewrites as % of the table",
                100 * confined.writtenBytes / (double) tableBytes);
    }

    /** Upserts random orders from after one position up to another, and checkpoints. */
    private static Ingested ingest(SiltServer silt, OrderFeed feed, String topic, long after, long last, long changes)
            throws IOException, InterruptedException {
        Random random = new Random(2);
        BitSet changed = new BitSet();
        feed.createTopic(topic);
        feed.send(
                topic,
                Stream.generate(() -> {
                            long position = 1 + random.nextLong(after, last);
                            changed.set(Math.toIntExact(position));
                            return OrderFeed.wholeRow(OrderFeed.keyAt(position), topic, random);
                        })
                        .limit(changes));
        silt.settle();
        double writtenBefore = silt.metric(WRITTEN);
        long start = System.nanoTime();
        silt.query(OrderFeed.createSource(topic));
        silt.queryLatest("SELECT 1");
        double seconds = Samples.millisSince(start) / 1000;
        silt.query("DROP SOURCE " + topic + "; CHECKPOINT orders");
        require(
                silt.query("SELECT count(*) FROM orders WHERE o_clerk = '" + topic + "'"),
                changed.cardinality(),
                "changed orders");
        return new Ingested(changes, seconds, silt.metric(WRITTEN) - writtenBefore);
    }

    private static void require(Answer answer, long expected, String what) throws IOException {
        if (answer.number() != expected) {
            throw new IOException("there are %d %s, not %d".formatted(answer.number(), what, expected));
        }
    }
}
