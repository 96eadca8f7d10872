package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Stops a query, on request from any thread or at a deadline. Workers look at it once per vector. */
public final class Cancellation {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private final long startNanos = System.nanoTime();
    private final @Nullable Duration timeout;
    private final Runnable otherChecks;
    private volatile @Nullable String reason;

    /** Without a deadline. */
    public Cancellation() {
        this(null);
    }

    /** With a deadline this long from now, if there is a timeout. */
    public Cancellation(@Nullable Duration timeout) {
        this(timeout, () -> {});
    }

    private Cancellation(@Nullable Duration timeout, Runnable otherChecks) {
        this.otherChecks = otherChecks;
        this.timeout = timeout == null || timeout.compareTo(LONGEST) > 0 ? null : timeout;
    }

    /** One that stops when this one does, and also when the check fails. */
    public Cancellation and(Runnable check) {
        return new Cancellation(null, () -> {
            check();
            check.run();
        });
    }

    public void cancel(String why) {
        reason = why;
    }

    /** Fails with CANCELLED or TIMEOUT if the query must stop. */
    public void check() {
        otherChecks.run();
        String why = reason;
        if (why != null) {
            throw new SiltException(ErrorCode.CANCELLED, "the query was cancelled: " + why);
        }
        if (timeout != null && System.nanoTime() - startNanos >= timeout.toNanos()) {
            throw new SiltException(
                    ErrorCode.TIMEOUT, "the query ran past its timeout of " + timeout.toMillis() + " ms");
        }
    }
}
