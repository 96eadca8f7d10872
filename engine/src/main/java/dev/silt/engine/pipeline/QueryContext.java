package dev.silt.engine.pipeline;

import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;

/** One run of a plan: its threads, its memory and its switches. Closing it gives all its memory back. */
public final class QueryContext implements AutoCloseable {
    private final WorkerPool pool;
    private final MemoryBudget budget;
    private final Cancellation cancellation;
    private final Set<Technique> disabled;
    private final AtomicLong heldBytes = new AtomicLong();
    private final AtomicLong peakBytes = new AtomicLong();

    public QueryContext(WorkerPool pool, MemoryBudget budget, Cancellation cancellation, Set<Technique> disabled) {
        this.pool = pool;
        this.budget = budget;
        this.cancellation = cancellation;
        this.disabled = disabled;
    }

    public boolean uses(Technique technique) {
        return !disabled.contains(technique);
    }

    /** The most threads that work on this query at once. */
    public int workers() {
        return uses(Technique.PARALLELISM) ? pool.threads() : 1;
    }

    /** Throws if the query was cancelled. For long loops outside a job. */
    public void check() {
        cancellation.check();
    }

    public MemoryAccount newAccount() {
        return new MemoryAccount(this);
    }

    public long peakBytes() {
        return peakBytes.get();
    }

    /** Runs a body that claims its own work, of which there are {@code shares}, on every worker that turns up. */
    public void runWorkers(int shares, Consumer<Worker> body) {
        new ParallelJob(pool, cancellation, Math.min(shares, workers()), body).run(false);
    }

    /** Runs tasks that are each worth a thread's waking. */
    public void runTasks(int count, ObjIntConsumer<Worker> task) {
        AtomicInteger claimed = new AtomicInteger();
        Consumer<Worker> body = worker -> {
            for (int index = claimed.getAndIncrement(); index < count; index = claimed.getAndIncrement()) {
                worker.check();
                task.accept(worker, index);
            }
        };
        new ParallelJob(pool, cancellation, Math.min(count, workers()), body).run(true);
    }

    /** Runs a pipeline. The source makes each worker a function that pushes a given morsel's rows to the operator. */
    public void runPipeline(int morsels, Sink sink, BiFunction<Worker, Operator, IntConsumer> source) {
        AtomicInteger claimed = new AtomicInteger();
        runWorkers(morsels, worker -> {
            Operator output = sink.open(worker);
            IntConsumer producer = source.apply(worker, output);
            for (int morsel = claimed.getAndIncrement(); morsel < morsels; morsel = claimed.getAndIncrement()) {
                worker.check();
                output.beginMorsel(morsel);
                producer.accept(morsel);
            }
            output.finish();
        });
    }

    /** Runs a pipeline of one morsel on the calling thread. */
    public void runSerially(Sink sink, BiConsumer<Worker, Operator> source) {
        runPipeline(1, sink, (worker, output) -> morsel -> source.accept(worker, output));
    }

    void adjustMemory(long bytes) {
        budget.adjust(bytes);
        peakBytes.accumulateAndGet(heldBytes.addAndGet(bytes), Math::max);
    }

    @Override
    public void close() {
        budget.adjust(-heldBytes.getAndSet(0));
    }
}
