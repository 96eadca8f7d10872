package dev.silt.engine.pipeline;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a body on the calling thread and on as many helpers as arrive before the caller is done. The body claims its
 * work from a shared counter, so a helper that never arrives is not missed.
 */
final class ParallelJob {
    /** Waking a helper costs tens of microseconds, more than some queries take in all. */
    private static final long SOLO_NANOS = 100_000;

    private static final long SPIN_NANOS = 50_000;
    private static final int CLOSED = 1 << 30;

    private final WorkerPool pool;
    private final CoreGate.Turn turn;
    private final Thread caller = Thread.currentThread();
    private final long startNanos = System.nanoTime();
    private final AtomicInteger runningHelpers = new AtomicInteger();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private int helpersToSummon;
    // Cleared at the end, so that a helper still queued keeps none of the query's state alive.
    private volatile @Nullable Consumer<Worker> body;

    ParallelJob(WorkerPool pool, CoreGate.Turn turn, int workers, Consumer<Worker> body) {
        this.pool = pool;
        this.turn = turn;
        this.body = body;
        helpersToSummon = workers - 1;
    }

    /** Returns, or throws the first failure, only once no helper is at work. */
    void run(boolean summonAtOnce) {
        if (summonAtOnce) {
            summon();
        }
        work(0);
        runningHelpers.addAndGet(CLOSED);
        awaitHelpers();
        body = null;
        rethrowFailure();
    }

    void check(int worker) {
        rethrowFailure();
        turn.check();
        if (worker == 0 && helpersToSummon > 0 && System.nanoTime() - startNanos > SOLO_NANOS) {
            summon();
        }
    }

    void checkWhileWaiting() {
        rethrowFailure();
        turn.checkWhileWaiting();
    }

    private void summon() {
        for (; helpersToSummon > 0; helpersToSummon--) {
            int index = helpersToSummon;
            pool.submit(() -> help(index));
        }
    }

    private void help(int index) {
        if (runningHelpers.getAndUpdate(state -> state >= CLOSED ? state : state + 1) < CLOSED) {
            work(index);
            if (runningHelpers.decrementAndGet() == CLOSED) {
                LockSupport.unpark(caller);
            }
        }
    }

    private void work(int index) {
        try {
            Consumer<Worker> task = body;
            if (task != null) {
                task.accept(new Worker(this, index));
            }
        } catch (RuntimeException | Error thrown) {
            failure.compareAndSet(null, thrown);
        }
    }

    private void awaitHelpers() {
        long spinStart = System.nanoTime();
        boolean interrupted = false;
        while (runningHelpers.get() != CLOSED) {
            if (System.nanoTime() - spinStart < SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.park(this);
                interrupted |= Thread.interrupted();
            }
        }
        if (interrupted) {
            caller.interrupt();
        }
    }

    private void rethrowFailure() {
        Throwable thrown = failure.get();
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
        if (thrown instanceof Error error) {
            throw error;
        }
    }
}
