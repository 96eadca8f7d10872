package dev.silt.server.node;

import dev.silt.checkpointer.Checkpointer;
import dev.silt.engine.database.Database;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.health.ThreadDeaths;
import dev.silt.ingest.Sources;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import org.jspecify.annotations.Nullable;

/** Whether a node should get traffic. Anyone may ask, so the answer names a part, and the log has the cause. */
final class Health {
    private final Database database;
    private final Checkpointer checkpointer;
    private final Sources sources;
    private final ThreadDeaths deaths;

    Health(Database database, Checkpointer checkpointer, Sources sources, ThreadDeaths deaths, MeterRegistry meters) {
        this.database = database;
        this.checkpointer = checkpointer;
        this.sources = sources;
        this.deaths = deaths;
        Gauge.builder("silt.threads.dead", () -> deaths.count() + sources.crashed())
                .description("Background threads that have died of an unexpected error, and were not started again")
                .register(meters);
    }

    void require() {
        String problem = problem();
        if (problem != null) {
            throw new SiltException(ErrorCode.UNAVAILABLE, problem + "; the server's log has the cause");
        }
    }

    private @Nullable String problem() {
        if (database.writeFailure() != null) {
            return "the log has failed, so writes are off until Silt is restarted";
        } else if (deaths.count() > 0) {
            return "thread " + deaths.lastThread() + " has died, so Silt must be restarted";
        } else if (sources.crashed() > 0) {
            return "a thread of a source has died, so the source must be resumed";
        }
        Throwable failure = checkpointer.failure();
        // A full disk still serves reads, and taking the node's traffic away would end those too.
        boolean diskFull = failure instanceof SiltException coded && coded.code() == ErrorCode.DISK_FULL;
        return failure == null || diskFull ? null : "checkpoints are failing";
    }
}
