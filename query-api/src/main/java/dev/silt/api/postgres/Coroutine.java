package dev.silt.api.postgres;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Work that can stop in the middle and go on later. The engine pushes rows, so a portal that is read in parts needs a
 * stack of its own. Its thread and its caller take turns, and so may share what is not thread-safe.
 */
final class Coroutine {
    private final Semaphore workersTurn = new Semaphore(0);
    private final Semaphore callersTurn = new Semaphore(0);
    private boolean done;
    private @Nullable Throwable failure;

    /** The work begins at the first {@link #resume}. */
    void start(Runnable work) {
        Thread.ofPlatform().name("silt-postgres-portal").daemon().start(() -> {
            workersTurn.acquireUninterruptibly();
            try {
                work.run();
            } catch (RuntimeException | Error thrown) {
                failure = thrown;
            } finally {
                done = true;
                callersTurn.release();
            }
        });
    }

    /** Waits until the work pauses or ends, and throws what it threw. At the timeout, {@code stop} must hasten that. */
    void resume(@Nullable Duration timeout, Runnable stop) {
        if (done) {
            return;
        }
        workersTurn.release();
        if (timeout == null) {
            callersTurn.acquireUninterruptibly();
        } else if (!Uninterruptibles.tryAcquireUninterruptibly(callersTurn, timeout)) {
            stop.run();
            callersTurn.acquireUninterruptibly();
        }
        if (failure != null) {
            Throwables.throwIfUnchecked(failure);
        }
    }

    /** For the work to call. */
    void pause() {
        callersTurn.release();
        workersTurn.acquireUninterruptibly();
    }
}
