package dev.silt.bench.scale;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.peer.SiltServer;
import dev.silt.bench.tpch.Query;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Many clients at once during ingest, each sending its next query as soon as it has checked the last answer. */
@Command(name = "clients", description = "Runs point queries beside scans during ingest, and checks every answer.")
public final class ClientsCommand implements Callable<Integer> {
    private static final String TOPIC = "changes";
    private static final int BURSTS_PER_SECOND = 20;
    private static final int SHOWN_PROBLEMS = 5;

    /** Their answers depend on no row or column that the stream changes. Three of them read the changing table. */
    private static final Set<String> SCANS = Set.of("q1", "q4", "q5", "q6", "q12", "q14");

    @FunctionalInterface
    private interface Request {
        /** Returns what is wrong with the answer. */
        Optional<String> send(Random random) throws IOException;
    }

    @Mixin
    Machine machine = new Machine();

    @Option(names = "--scale", description = "The TPC-H scale factor.")
    double scale = 1;

    @Option(names = "--memory", description = "Memory of the server.")
    String memory = "4g";

    @Option(names = "--clients", description = "All clients.")
    int clients = 64;

    @Option(names = "--scanners", description = "How many of the clients run scans. The others look up single orders.")
    int scanners = 16;

    @Option(names = "--pause", description = "Milliseconds that a client waits between its queries.")
    int pauseMillis;

    @Option(names = "--rate", description = "Changes sent each second.")
    int rate = 5000;

    @Option(names = "--warm-up", description = "Seconds of the same load, checked but not timed.")
    int warmUpSeconds = 15;

    @Option(names = "--seconds", description = "Seconds that are timed.")
    int seconds = 60;

    private final Queue<String> problems = new ConcurrentLinkedQueue<>();
    private long startNanos;
    private long endNanos;

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        System.setProperty("http.maxConnections", Integer.toString(clients));
        Databases databases = new Databases(machine, scale);
        List<Query> scans = databases.queries().stream()
                .filter(query -> SCANS.contains(query.name()))
                .toList();
        List<Answer> answers = new ArrayList<>();
        WatchedOrders orders;
        try (DuckDb duckDb = databases.openDuckDb()) {
            orders = new WatchedOrders(duckDb);
            for (Query scan : scans) {
                answers.add(duckDb.query(scan.sql()));
            }
        }
        try (Folder work = machine.newWorkFolder();
                OrderFeed feed = new OrderFeed(work.path().resolve("kafka"));
                SiltServer silt =
                        new SiltServer(databases.copySilt(work), machine.threads, memory, feed.serverFlags())) {
            feed.createTopic(TOPIC);
            silt.query(OrderFeed.createSource(TOPIC));
            Request scan = random -> {
                int choice = random.nextInt(scans.size());
                return silt.query(scans.get(choice).sql()).differenceFrom(answers.get(choice));
            };
            race(silt, feed, orders, scan);
            orders.checkEnd(silt).ifPresent(problem -> problems.add("WRONG: " + problem));
        }
        System.out.printf("%n%d requests failed or were answered wrongly.%n", problems.size());
        problems.stream().distinct().limit(SHOWN_PROBLEMS).forEach(System.out::println);
        return problems.isEmpty() ? 0 : 1;
    }

    private void race(SiltServer silt, OrderFeed feed, WatchedOrders orders, Request scan)
            throws IOException, InterruptedException, ExecutionException {
        Request point = random -> orders.check(silt, random.nextInt(orders.count()), false);
        silt.settle();
        startNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(warmUpSeconds);
        endNanos = startNanos + TimeUnit.SECONDS.toNanos(seconds);
        List<Future<Samples>> results = new ArrayList<>();
        long sent;
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (int client = 0; client < clients; client++) {
                Request request = client < scanners ? scan : point;
                Random random = new Random(client);
                results.add(threads.submit(() -> repeat(request, random)));
            }
            sent = stream(feed, orders);
        }
        long catchUpStart = System.nanoTime();
        silt.queryLatest("SELECT 1");
        double catchUpMillis = Samples.millisSince(catchUpStart);

        Report report = new Report("", "clients", "per second", "median, ms", "p99, ms", "slowest, ms");
        addTimes(report, "point queries", results.subList(scanners, clients));
        addTimes(report, "scans", results.subList(0, scanners));
        report.print("%d clients for %d s at scale %s".formatted(clients, seconds, scale));
        Report ingest = new Report("", "measured");
        ingest.add("changes sent per second", (double) sent / (warmUpSeconds + seconds));
        ingest.add(
                "mean age of a commit's oldest change, ms",
                1000
                        * silt.metric("silt_ingest_freshness_seconds_sum")
                        / silt.metric("silt_ingest_freshness_seconds_count"));
        ingest.add("catching up at the end, ms", catchUpMillis);
        ingest.add("peak resident memory, MiB", new ResidentMemory(silt.process()).peak());
        ingest.print("Meanwhile");
    }

    private long stream(OrderFeed feed, WatchedOrders orders) throws IOException, InterruptedException {
        long start = System.nanoTime();
        long sent = 0;
        while (System.nanoTime() < endNanos) {
            long due = (long) (Samples.millisSince(start) / 1000 * rate);
            feed.send(TOPIC, Stream.generate(orders::nextEvent).limit(due - sent));
            sent = due;
            Thread.sleep(1000 / BURSTS_PER_SECOND);
        }
        return sent;
    }

    private Samples repeat(Request request, Random random) throws InterruptedException {
        Samples millis = new Samples();
        for (long start = System.nanoTime(); start < endNanos; start = System.nanoTime()) {
            try {
                request.send(random).ifPresent(problem -> problems.add("WRONG: " + problem));
                if (start >= startNanos) {
                    millis.add(Samples.millisSince(start));
                }
            } catch (IOException failure) {
                problems.add("FAILED: " + failure.getMessage());
            }
            if (pauseMillis > 0) {
                Thread.sleep(pauseMillis);
            }
        }
        return millis;
    }

    private void addTimes(Report report, String name, List<Future<Samples>> results)
            throws InterruptedException, ExecutionException {
        Samples all = new Samples();
        for (Future<Samples> result : results) {
            all.addAll(result.get());
        }
        report.add(
                name,
                results.size(),
                (double) all.count() / seconds,
                all.median(),
                all.quantile(0.99),
                all.quantile(1));
    }
}
