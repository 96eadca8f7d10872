package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.function.Supplier;

/** Limits the planning of one statement. It counts the thread's processor time, so that a busy server refuses no more. */
final class PlanningClock {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private final Duration limit;
    private long startNanos = THREADS.getCurrentThreadCpuTime();

    /** The processor's time is dear to read, and cannot run out before this much of the wall's has. */
    private long nextLookNanos;

    PlanningClock() {
        this(Duration.ofSeconds(10));
    }

    PlanningClock(Duration limit) {
        this.limit = limit;
        nextLookNanos = System.nanoTime() + limit.toNanos();
    }

    Cancellation limiting(Cancellation cancellation) {
        return cancellation.and(this::check);
    }

    /** For a subquery that runs while its statement is planned. */
    <T> T stoppedFor(Supplier<T> work) {
        long before = THREADS.getCurrentThreadCpuTime();
        try {
            return work.get();
        } finally {
            startNanos += THREADS.getCurrentThreadCpuTime() - before;
        }
    }

    private void check() {
        if (System.nanoTime() - nextLookNanos >= 0) {
            long left = limit.toNanos() - (THREADS.getCurrentThreadCpuTime() - startNanos);
            if (left <= 0) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "planning the statement takes more than %d ms: simplify or split it"
                                .formatted(limit.toMillis()));
            }
            nextLookNanos = System.nanoTime() + left;
        }
    }
}
