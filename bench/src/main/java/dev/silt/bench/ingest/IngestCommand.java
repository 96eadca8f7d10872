package dev.silt.bench.ingest;

import dev.silt.bench.measure.Report;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Debezium's events for TPC-H's lineitem, from Kafka into a durable table, which is checked at the end. */
@Command(name = "ingest", description = "Measures the rate and freshness of ingest from Kafka.")
public final class IngestCommand implements Callable<Integer> {
    enum Part {
        TOKENISE,
        DUCKDB,
        SILT,
        SCHEMAS,
        CLUSTERED,
        FRESHNESS
    }

    @Option(names = "--scale", description = "TPC-H's scale factor, up to 10.")
    double scale = 1;

    @Option(names = "--events", description = "The number of events.")
    long events = 10_000_000;

    @Option(names = "--data", description = "Where generated data is kept between runs: about 1.7 KB per event.")
    Path data = Path.of("bench-data");

    @Option(names = "--parts", split = ",", description = "Some of ${COMPLETION-CANDIDATES}; all if none is named.")
    List<Part> chosen = List.of();

    @Option(names = "--threads", description = "Threads for queries, and for DuckDB.")
    int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--memory", description = "The server's memory.")
    String memory = "8g";

    @Option(
            names = "--duckdb-seconds",
            description = "When to stop DuckDB's consumer, whose table is then not checked.")
    int duckDbSeconds = 600;

    @Option(names = "--freshness-seconds", description = "How long the steady load lasts.")
    int freshnessSeconds = 80;

    @Option(names = "--freshness-rate", description = "Its events per second; a quarter of Silt's rate if 0.")
    double freshnessRate;

    @Option(names = "--profile", description = "Saves a Flight Recorder profile of the server's last catch-up.")
    @Nullable
    Path profile;

    private final Report rates = new Report(
            "Consumer",
            "events/s",
            "x tokenising",
            "x DuckDB",
            "in checkpoints",
            "between them",
            "checkpoint s",
            "held back s");
    private double tokenising = Double.NaN;
    private double duckDb = Double.NaN;

    @Override
    public Integer call() throws Exception {
        Set<Part> parts = chosen.isEmpty() ? EnumSet.allOf(Part.class) : EnumSet.copyOf(chosen);
        if (parts.contains(Part.FRESHNESS) && freshnessRate == 0) {
            parts.add(Part.SILT);
        }
        LoadedServer.Settings byKey = new LoadedServer.Settings(threads, memory, false);
        try (ChangeLog log = new ChangeLog(data, scale, events)) {
            if (parts.contains(Part.TOKENISE)) {
                // The first pass also brings the topic into the page cache.
                double own = Tokenisers.withSiltsReader(log);
                tokenising = Tokenisers.withJackson(log);
                addPeer("Consume and tokenise with Jackson", tokenising);
                addPeer("Consume and tokenise with Silt's reader", own);
            }
            if (parts.contains(Part.DUCKDB)) {
                DuckDbConsumer.Result result = new DuckDbConsumer(log).run(threads, Duration.ofSeconds(duckDbSeconds));
                duckDb = result.eventsPerSecond();
                addPeer("DuckDB in transactions of 10,000" + (result.checked() ? "" : ", stopped early"), duckDb);
            }
            double sustained = parts.contains(Part.SILT) ? addSilt("Silt", log, log.plain(), byKey) : Double.NaN;
            if (parts.contains(Part.SCHEMAS)) {
                addSilt("Silt, schemas embedded (a tenth of the events)", log, log.withSchemas(), byKey);
            }
            if (parts.contains(Part.CLUSTERED)) {
                addSilt(
                        "Silt, clustered by ship date",
                        log,
                        log.plain(),
                        new LoadedServer.Settings(threads, memory, true));
            }
            rates.print("%,d events on lineitem at scale %s, in %d partitions"
                    .formatted(events, scale, ChangeLog.PARTITIONS));
            if (parts.contains(Part.FRESHNESS)) {
                Freshness.run(
                        log,
                        byKey,
                        freshnessRate == 0 ? sustained / 4 : freshnessRate,
                        Duration.ofSeconds(freshnessSeconds));
            }
        }
        return 0;
    }

    private void addPeer(String name, double rate) {
        Report.progress("%s: %,.0f events/s".formatted(name, rate));
        rates.add(name, rate, rate / tokenising, rate / duckDb, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    }

    private double addSilt(String name, ChangeLog log, ChangeLog.Topic topic, LoadedServer.Settings settings)
            throws Exception {
        CatchUp.Result result = CatchUp.run(log, topic, settings, profile);
        double rate = result.overall();
        Report.progress("%s: %,.0f events/s".formatted(name, rate));
        rates.add(
                name,
                rate,
                rate / tokenising,
                rate / duckDb,
                result.whileCheckpointing(),
                result.betweenCheckpoints(),
                result.checkpointSeconds(),
                result.heldBackSeconds());
        return rate;
    }
}
