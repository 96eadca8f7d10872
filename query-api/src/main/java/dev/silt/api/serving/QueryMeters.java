package dev.silt.api.serving;

import dev.silt.engine.error.ErrorCode;
import dev.silt.sql.ScriptResult;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** What Prometheus learns of queries. Every series exists from the start, so that rates need no first failure. */
public final class QueryMeters {
    private final Timer succeeded;
    private final Map<ErrorCode.Category, Timer> failed = new EnumMap<>(ErrorCode.Category.class);
    private final Timer waited;
    private final Counter rowsScanned;
    private final Counter rowsReturned;

    public QueryMeters(MeterRegistry meters) {
        succeeded = duration("ok", meters);
        for (ErrorCode.Category category : ErrorCode.Category.values()) {
            String outcome = switch (category) {
                case REQUEST -> "refused";
                case CONFLICT -> "conflict";
                case TIMEOUT -> "timeout";
                case UNAVAILABLE -> "unavailable";
                case INTERNAL -> "internal_error";
            };
            failed.put(category, duration(outcome, meters));
        }
        waited = histogram("silt.query.wait", "Time that queries waited for the latest records")
                .register(meters);
        rowsScanned = Counter.builder("silt.query.rows.scanned")
                .description("Rows that successful queries read")
                .register(meters);
        rowsReturned = Counter.builder("silt.query.rows.returned")
                .description("Rows that successful queries returned")
                .register(meters);
    }

    public void waited(long nanos) {
        waited.record(nanos, TimeUnit.NANOSECONDS);
    }

    public void succeeded(ScriptResult result, long nanos) {
        succeeded.record(nanos, TimeUnit.NANOSECONDS);
        rowsScanned.increment((double) result.rowsScanned());
        rowsReturned.increment((double) result.rowsReturned());
    }

    public void failed(ErrorCode code, long nanos) {
        Objects.requireNonNull(failed.get(code.category())).record(nanos, TimeUnit.NANOSECONDS);
    }

    private static Timer duration(String outcome, MeterRegistry meters) {
        return histogram("silt.query.duration", "Time from a SQL request to the end of its result")
                .tag("outcome", outcome)
                .register(meters);
    }

    private static Timer.Builder histogram(String name, String description) {
        Duration[] buckets = LongStream.of(
                        1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000, 120_000)
                .mapToObj(Duration::ofMillis)
                .toArray(Duration[]::new);
        return Timer.builder(name).description(description).serviceLevelObjectives(buckets);
    }
}
