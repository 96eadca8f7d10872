package dev.silt.engine.pipeline;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;

/**
 * The threads that help queries. A query's own thread always works too, so a small query is never handed over, and
 * none waits for the pool to have room.
 */
public final class WorkerPool implements AutoCloseable {
    private final int threads;
    private final ForkJoinPool helpers;
    private final CoreGate gate;

    /** Lets each query use up to {@code threads} threads, its own among them. */
    public WorkerPool(int threads) {
        if (threads < 1) {
            throw new IllegalArgumentException("a pool needs a thread, not " + threads);
        }
        this.threads = threads;
        gate = new CoreGate(threads, System::nanoTime);
        helpers = new ForkJoinPool(Math.max(1, threads - 1), WorkerPool::newThread, null, true);
    }

    public int threads() {
        return threads;
    }

    /** The long queries that are waiting for a core. */
    public int waitingQueries() {
        return gate.waitingQueries();
    }

    CoreGate gate() {
        return gate;
    }

    void submit(Runnable helper) {
        if (!helpers.isShutdown()) {
            helpers.execute(helper);
        }
    }

    @Override
    public void close() {
        helpers.shutdown();
    }

    private static ForkJoinWorkerThread newThread(ForkJoinPool pool) {
        ForkJoinWorkerThread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
        thread.setName("silt-worker-" + thread.threadId());
        return thread;
    }
}
