package dev.silt.ingest.run;

import dev.silt.ingest.apply.Applier;
import dev.silt.ingest.format.ChangeCounts;
import dev.silt.ingest.order.Delivery;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** One source's metrics. Their number is fixed, and they go when the source does. */
final class SourceMeters implements AutoCloseable {
    private static final Duration[] BUCKETS = LongStream.of(
                    5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000, 600_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final MeterRegistry registry;
    private final Tags tags;
    private final List<Meter> meters = new ArrayList<>();
    private final Counter records;
    private final Counter bytes;
    private final Counter deadLetters;
    private final Counter backPressure;
    private final Map<ChangeCounts.Kind, Counter> changes = new EnumMap<>(ChangeCounts.Kind.class);
    private final Timer commits;
    private final Timer freshness;

    SourceMeters(MeterRegistry registry, String source, Supplier<Number> lag, Supplier<SourceState> state) {
        this.registry = registry;
        tags = Tags.of("source", source);
        records = counter("records", "Records committed", tags);
        bytes = counter("bytes", "Bytes of the keys and values committed", tags);
        deadLetters = counter("dead.letters", "Records that could not be applied", tags);
        backPressure = counter("backpressure.seconds", "Time spent waiting for checkpoints to free memory", tags);
        for (ChangeCounts.Kind kind : ChangeCounts.Kind.values()) {
            changes.put(
                    kind,
                    counter(
                            "changes",
                            "Changes read, by kind",
                            tags.and("kind", kind.name().toLowerCase(Locale.ROOT))));
        }
        commits = timer("commit.duration", "Time to apply and sync a batch");
        freshness = timer("freshness", "Time from the timestamp of a commit's oldest record until it is visible");
        gauge("lag.records", "Offsets between what is visible and the ends of the partitions", tags, lag);
        for (SourceState each : SourceState.values()) {
            gauge(
                    "source.state",
                    "1 for the state that the source is in, and 0 for the others",
                    tags.and("state", each.publicName()),
                    () -> state.get() == each ? 1 : 0);
        }
    }

    void committed(Delivery delivery, List<Applier.Outcome> outcomes, Duration took) {
        records.increment(delivery.recordCount());
        bytes.increment((double) delivery.payloadBytes());
        for (Applier.Outcome outcome : outcomes) {
            deadLetters.increment(outcome.deadLetters());
            changes.forEach((kind, counter) ->
                    counter.increment((double) outcome.changes().get(kind)));
        }
        commits.record(took);
        if (!delivery.records().isEmpty() && delivery.oldestTimestamp() >= 0) {
            freshness.record(Duration.ofMillis(Math.max(0, System.currentTimeMillis() - delivery.oldestTimestamp())));
        }
    }

    void heldBack(Duration time) {
        backPressure.increment(time.toNanos() / 1e9);
    }

    @Override
    public void close() {
        meters.forEach(registry::remove);
    }

    private Counter counter(String name, String description, Tags labels) {
        return keep(Counter.builder("silt.ingest." + name)
                .description(description)
                .tags(labels)
                .register(registry));
    }

    private Timer timer(String name, String description) {
        return keep(Timer.builder("silt.ingest." + name)
                .description(description)
                .tags(tags)
                .serviceLevelObjectives(BUCKETS)
                .register(registry));
    }

    private void gauge(String name, String description, Tags labels, Supplier<Number> value) {
        keep(Gauge.builder("silt.ingest." + name, value)
                .description(description)
                .tags(labels)
                .register(registry));
    }

    private <M extends Meter> M keep(M meter) {
        meters.add(meter);
        return meter;
    }
}
