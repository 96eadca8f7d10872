package dev.silt.ingest.run;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes work from the reader to the committer, and only when that is idle. Meanwhile the reader's delivery grows, so
 * batches are small when there is little to do, and as large as they need to be when there is much.
 */
final class Handover {
    private Committer.@Nullable Work waiting;
    private boolean idle;
    private volatile boolean closed;

    /** Waits for the committer to be ready. Only {@link #give} ends that. */
    synchronized boolean awaitIdle(Duration timeout) throws InterruptedException {
        await(() -> idle, timeout);
        return idle && !closed;
    }

    synchronized void give(Committer.Work work) {
        if (closed) {
            work.delivery().close();
            return;
        }
        waiting = work;
        idle = false;
        notifyAll();
    }

    /** Null once closed. */
    synchronized Committer.@Nullable Work take() throws InterruptedException {
        idle = waiting == null;
        notifyAll();
        while (waiting == null && !closed) {
            wait();
        }
        Committer.Work work = waiting;
        waiting = null;
        return work;
    }

    boolean isClosed() {
        return closed;
    }

    synchronized void awaitClose(Duration timeout) throws InterruptedException {
        await(() -> false, timeout);
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }

    private void await(BooleanSupplier condition, Duration timeout) throws InterruptedException {
        long deadline = System.nanoTime() + timeout.toNanos();
        while (!closed && !condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }
}
