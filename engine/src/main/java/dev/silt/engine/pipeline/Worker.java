package dev.silt.engine.pipeline;

/** One thread's part in a parallel job. */
public final class Worker {
    private final ParallelJob job;
    private final int index;

    Worker(ParallelJob job, int index) {
        this.job = job;
        this.index = index;
    }

    /** From 0, the query's own thread, to below {@link QueryContext#workers}. */
    public int index() {
        return index;
    }

    /** Throws if the query was cancelled or another worker failed. Every loop over vectors calls it. */
    public void check() {
        job.check(index);
    }

    /** The same for a worker that is idle, and so asks for no core. */
    void checkWhileWaiting() {
        job.checkWhileWaiting();
    }
}
