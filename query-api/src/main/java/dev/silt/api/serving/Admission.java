package dev.silt.api.serving;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.time.Duration;
import java.util.concurrent.Semaphore;

/** Bounds the queries and imports that run at once, over all protocols. */
public final class Admission {
    /** For the latest records, by a query without a timeout. */
    public static final Duration LONGEST_WAIT = Duration.ofMinutes(2);

    private final int capacity;
    private final Semaphore free;

    public Admission(int capacity) {
        this.capacity = capacity;
        free = new Semaphore(capacity);
    }

    /** Takes a place, or fails with OVERLOADED. */
    public void enter() {
        if (!free.tryAcquire()) {
            throw new SiltException(
                    ErrorCode.OVERLOADED, "%d requests are running already: try again shortly".formatted(capacity));
        }
    }

    public void leave() {
        free.release();
    }

    /** Waits for all places and keeps them, so that nothing is admitted after it has returned true. */
    public boolean drain(Duration patience) {
        return Uninterruptibles.tryAcquireUninterruptibly(free, capacity, patience);
    }
}
