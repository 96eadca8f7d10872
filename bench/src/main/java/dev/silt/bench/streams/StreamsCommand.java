package dev.silt.bench.streams;

import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.engine.buffer.RelevancePolicy;
import dev.silt.engine.buffer.ScanPolicy;
import dev.silt.engine.database.DatabaseOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The experiment of the papers on cooperative scans. Every answer is compared with that of the scan run alone. */
@Command(name = "streams", description = "Runs staggered streams of scans over a small pool, under each scan policy.")
public final class StreamsCommand implements Callable<Integer> {
    enum Policy {
        LRU,
        ATTACH,
        ELEVATOR,
        PREDICTIVE,
        RELEVANCE;

        ScanPolicy create() {
            return switch (this) {
                case LRU -> new SequentialPolicy(SequentialPolicy.Variant.LRU);
                case ATTACH -> new SequentialPolicy(SequentialPolicy.Variant.ATTACH);
                case PREDICTIVE -> new SequentialPolicy(SequentialPolicy.Variant.PREDICTIVE);
                case ELEVATOR -> new ElevatorPolicy();
                case RELEVANCE -> new RelevancePolicy();
            };
        }
    }

    private static final int STREAMS = 16;
    private static final int SCANS_PER_STREAM = 4;
    private static final double POOL_SHARE = 0.4;
    /** The papers start a stream every 3 s, where reading the table once takes 20 s. */
    private static final double STAGGER_SHARE = 0.15;

    @Option(names = "--data", description = "Where the table is kept.")
    Path data = Path.of("bench-data");

    @Option(names = "--scale", description = "The scale factor of TPC-H.")
    double scale = 1;

    @Option(names = "--group-rows", description = "Rows per row group. The papers' tables have about 240 groups.")
    int groupRows = 25_000;

    @Option(names = "--bandwidth", description = "What the disk reads, in MB/s.")
    double bandwidth = 70;

    @Option(names = "--changes", split = ",", defaultValue = "0,5000", description = "Updates per second, a run each.")
    List<Integer> changeRates = List.of();

    @Option(names = "--policies", split = ",", defaultValue = "lru,attach,elevator,predictive,relevance")
    List<Policy> policies = List.of();

    @Option(names = "--seed", description = "Chooses the scans.")
    long seed = 2007;

    @Option(names = "--draws", description = "How many sets of streams are drawn. Each policy runs them all.")
    int draws = 3;

    private final Map<RangeScan, List<String>> answers = new HashMap<>();

    @Override
    public Integer call() throws IOException {
        DatabaseOptions ample = DatabaseOptions.defaults().withRowGroupRows(groupRows);
        LineItems table = LineItems.open(data.resolve("streams-%s-%d".formatted(scale, groupRows)), scale, ample);
        Random random = new Random(seed);
        List<List<List<RangeScan>>> workloads =
                Stream.generate(() -> draw(random, table)).limit(draws).toList();
        measureCached(table, ample, workloads);

        DatabaseOptions small = ample.withCacheBytes((long) (POOL_SHARE * (double) table.touchedBytes()));
        Map<String, Double> aloneMillis = measureAlone(table, small, random);
        Duration stagger = Duration.ofNanos((long) (STAGGER_SHARE * (double) table.touchedBytes() * 1000 / bandwidth));
        Report report = new Report("Policy", "Updates/s", "Read, MB", "Stream time, s", "Normalised latency");
        for (int rate : changeRates) {
            for (Policy policy : policies) {
                List<Rig.Timed> scans = new ArrayList<>();
                long bytesRead = 0;
                for (List<List<RangeScan>> streams : workloads) {
                    try (Rig rig = new Rig(table, small.withScanPolicy(policy.create()))) {
                        rig.disk.limitTo(bandwidth);
                        rig.runStreams(streams, stagger, rate).forEach(scans::addAll);
                        bytesRead += rig.disk.bytesRead();
                    }
                }
                check(scans);
                report.add(
                        policy.name().toLowerCase(Locale.ROOT),
                        rate,
                        (double) bytesRead / draws / 1e6,
                        totalMillis(scans) / draws / STREAMS / 1000,
                        scans.stream()
                                .mapToDouble(timed -> timed.millis()
                                        / aloneMillis.getOrDefault(timed.scan().kind(), Double.NaN))
                                .average()
                                .orElseThrow());
            }
        }
        report.print("%d streams, %d ms apart, over %d MB with a pool of %d MB, at %.0f MB/s"
                .formatted(
                        STREAMS,
                        stagger.toMillis(),
                        table.touchedBytes() / 1_000_000,
                        small.cacheBytes() / 1_000_000,
                        bandwidth));
        return 0;
    }

    private static List<List<RangeScan>> draw(Random random, LineItems table) {
        return Stream.generate(() -> Stream.generate(() -> RangeScan.random(random, table.lastOrderKey()))
                        .limit(SCANS_PER_STREAM)
                        .toList())
                .limit(STREAMS)
                .toList();
    }

    /** Also warms the JIT, and takes the answers from scans that do not cooperate. */
    private void measureCached(LineItems table, DatabaseOptions options, List<List<List<RangeScan>>> workloads)
            throws IOException {
        List<RangeScan> scans =
                workloads.stream().flatMap(List::stream).flatMap(List::stream).toList();
        try (Rig rig = new Rig(table, options)) {
            rig.run(scans, "cooperative_scans").forEach(timed -> answers.put(timed.scan(), timed.answer()));
            check(rig.run(scans, ""));
            Samples with = new Samples();
            Samples without = new Samples();
            // The machine's speed drifts, so each scan runs both ways back to back, and each way goes first as often.
            for (int turn = 0; turn < scans.size(); turn++) {
                List<RangeScan> scan = List.of(scans.get(turn));
                for (int run = turn; run < turn + 2; run++) {
                    boolean cooperates = run % 2 == 0;
                    (cooperates ? with : without)
                            .add(totalMillis(rig.run(scan, cooperates ? "" : "cooperative_scans")));
                }
            }
            Report report = new Report("Cooperative, ms", "Not cooperative, ms", "Ratio");
            report.add(with.sum(), without.sum(), with.sum() / without.sum());
            report.print("All scans in turn, with everything cached");
        }
    }

    private Map<String, Double> measureAlone(LineItems table, DatabaseOptions options, Random random)
            throws IOException {
        Map<String, Double> millis = new HashMap<>();
        for (boolean slow : new boolean[] {false, true}) {
            for (int percent : RangeScan.PERCENTS) {
                try (Rig rig = new Rig(table, options)) {
                    RangeScan scan = RangeScan.of(slow, percent, random, table.lastOrderKey());
                    // A scan of no keys puts the plan in the cache, as the streams have it.
                    rig.run(List.of(new RangeScan(slow, 0, -2, -1)), "");
                    rig.disk.limitTo(bandwidth);
                    millis.put(scan.kind(), totalMillis(rig.run(List.of(scan), "")));
                }
            }
        }
        return millis;
    }

    private void check(List<Rig.Timed> scans) throws IOException {
        for (Rig.Timed timed : scans) {
            if (!timed.answer().equals(answers.get(timed.scan()))) {
                throw new IOException("a wrong answer for " + timed.scan() + ": " + timed.answer());
            }
        }
    }

    private static double totalMillis(List<Rig.Timed> scans) {
        return scans.stream().mapToDouble(Rig.Timed::millis).sum();
    }
}
