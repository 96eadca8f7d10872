package dev.silt.checkpointer;

import dev.silt.engine.database.Maintenance;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The checkpointer's meters. All exist from the start, so that a rate over them is defined. */
final class CheckpointMetrics {
    private final MeterRegistry meters;
    private final Timer persists;
    private final Counter changes;
    private final Counter rowGroupBytes;
    private final Counter deltaBytes;
    private final Counter failures;

    CheckpointMetrics(MeterRegistry meters) {
        this.meters = meters;
        List.of("changes", "memory", "command").forEach(this::rewrites);
        persists = Timer.builder("silt.checkpoint.log.cut.duration")
                .description("Manifests written, each of which cuts the log")
                .register(meters);
        changes = Counter.builder("silt.checkpoint.changes")
                .description("Pending changes folded into row groups")
                .register(meters);
        rowGroupBytes = written("row_group");
        deltaBytes = written("delta");
        failures = Counter.builder("silt.checkpoint.failures")
                .description("Background steps that failed")
                .register(meters);
    }

    void rewrote(String trigger, Maintenance.Rewritten done, long nanos) {
        rewrites(trigger).record(nanos, TimeUnit.NANOSECONDS);
        changes.increment((double) done.changes());
        rowGroupBytes.increment((double) done.bytes());
    }

    void persisted(long bytes, long nanos) {
        persists.record(nanos, TimeUnit.NANOSECONDS);
        deltaBytes.increment((double) bytes);
    }

    void failed() {
        failures.increment();
    }

    private Timer rewrites(String trigger) {
        return Timer.builder("silt.checkpoint.rewrite.duration")
                .tag("trigger", trigger)
                .description("Rounds of rewriting row groups")
                .register(meters);
    }

    private Counter written(String kind) {
        return Counter.builder("silt.checkpoint.written")
                .baseUnit("bytes")
                .tag("kind", kind)
                .description("Bytes that checkpoints wrote")
                .register(meters);
    }
}
