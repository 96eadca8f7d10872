package dev.silt.bench.ingest;

import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.SiltServer;
import dev.silt.server.kafka.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/**
 * The time from when an event is due at the producer until a query over HTTP finds its offset applied. Of the run, the
 * first quarter warms up, the middle half has only ingest, and in the last quarter queries run back to back.
 */
final class Freshness {
    private static final String OFFSETS = "SELECT kafka_partition, next_offset FROM system.partitions";
    private static final int POLL_MILLIS = 5;
    private static final int WARM_UP_POLLS = 1500;
    private static final int IDLE_ROUNDS = 15;
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final List<String> QUERIES = List.of("""
            SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
              sum(l_extendedprice * (1 - l_discount)), sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
              avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
            FROM lineitem WHERE l_shipdate <= DATE '1998-09-02' GROUP BY 1, 2 ORDER BY 1, 2""", """
            SELECT sum(l_extendedprice * l_discount) FROM lineitem
            WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
              AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24""");

    private final SiltServer server;
    private final PacedProducer producer;
    private final long quarterNanos;
    private final Samples alone = new Samples();
    private final Samples besideQueries = new Samples();

    private Freshness(SiltServer server, PacedProducer producer, Duration length) {
        this.server = server;
        this.producer = producer;
        quarterNanos = length.toNanos() / 4;
    }

    static void run(ChangeLog log, LoadedServer.Settings settings, double eventsPerSecond, Duration longest)
            throws IOException, InterruptedException, ExecutionException {
        long events = Math.min(log.plain().events(), (long) (eventsPerSecond * (double) longest.toSeconds()));
        String topic = "live-" + System.currentTimeMillis();
        try (Admin admin = log.admin()) {
            Topics.createIfMissing(admin, topic, ChangeLog.PARTITIONS, Map.of());
            try (LoadedServer loaded = new LoadedServer(log, settings)) {
                loaded.follow(topic);
                Duration length = Duration.ofMillis((long) (1000 * (double) events / eventsPerSecond));
                new Freshness(loaded.server(), new PacedProducer(log, topic, eventsPerSecond, events), length)
                        .measure("At %,.0f events/s for %d s".formatted(eventsPerSecond, length.toSeconds()));
            } finally {
                admin.deleteTopics(List.of(topic)).all().get();
            }
        }
    }

    private void measure(String title) throws IOException, InterruptedException, ExecutionException {
        for (int poll = 0; poll < WARM_UP_POLLS; poll++) {
            server.query(OFFSETS);
        }
        idleQueries();
        List<Samples> loaded;
        long start = System.nanoTime();
        try (ExecutorService threads = Executors.newFixedThreadPool(2)) {
            Future<?> producing = threads.submit(producer);
            Future<List<Samples>> querying = threads.submit(() -> {
                Thread.sleep(Duration.ofNanos(3 * quarterNanos));
                return timeQueries(() -> !producing.isDone());
            });
            for (boolean waiting = true; waiting; Thread.sleep(POLL_MILLIS)) {
                boolean produced = producing.isDone();
                waiting = collect(start) || !produced;
                if (System.nanoTime() - start > 4 * quarterNanos + PATIENCE.toNanos()) {
                    throw new IOException(
                            "the source did not catch up: " + server.query("SELECT * FROM system.sources"));
                }
            }
            producing.get();
            loaded = querying.get();
        }
        double rewrites = server.metrics().sum("silt_checkpoint_rewrite_duration_seconds_count");
        List<Samples> idle = idleQueries();
        Report delays = new Report("Produce to visible, ms", "p50", "p99", "max");
        delays.add("Ingest alone", alone.median(), alone.quantile(0.99), alone.quantile(1));
        delays.add(
                "Beside back-to-back queries",
                besideQueries.median(),
                besideQueries.quantile(0.99),
                besideQueries.quantile(1));
        delays.print("%s, with %.0f rewrites by the checkpointer".formatted(title, rewrites));
        Report times = new Report("Median query time, ms", "Q1", "Q6");
        times.add("During ingest", loaded.get(0).median(), loaded.get(1).median());
        times.add("Just after it", idle.get(0).median(), idle.get(1).median());
        times.print("TPC-H queries beside that load");
    }

    /** Times the probes that have become visible, and returns whether any have not. */
    private boolean collect(long start) throws IOException {
        List<List<@Nullable Object>> offsets = server.query(OFFSETS).rows();
        long now = System.nanoTime();
        boolean pending = offsets.size() < ChangeLog.PARTITIONS;
        for (List<@Nullable Object> row : offsets) {
            Queue<PacedProducer.Probe> probes =
                    producer.probes(((Number) Objects.requireNonNull(row.get(0))).intValue());
            long next = ((Number) Objects.requireNonNull(row.get(1))).longValue();
            for (var probe = probes.peek(); probe != null && probe.offset() < next; probe = probes.peek()) {
                long quarter = (probes.remove().dueNanos() - start) / quarterNanos;
                if (quarter > 0) {
                    (quarter < 3 ? alone : besideQueries).add((double) (now - probe.dueNanos()) / 1e6);
                }
            }
            pending |= !probes.isEmpty();
        }
        return pending;
    }

    private List<Samples> idleQueries() throws IOException {
        int[] rounds = {0};
        return timeQueries(() -> rounds[0]++ < IDLE_ROUNDS);
    }

    private List<Samples> timeQueries(BooleanSupplier goOn) throws IOException {
        List<Samples> times = QUERIES.stream().map(_ -> new Samples()).toList();
        while (goOn.getAsBoolean()) {
            for (int query = 0; query < QUERIES.size(); query++) {
                long start = System.nanoTime();
                server.query(QUERIES.get(query));
                times.get(query).add(Samples.millisSince(start));
            }
        }
        return times;
    }
}
