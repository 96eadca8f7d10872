package dev.silt.engine.pipeline;

import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;

/**
 * One run of a plan: its threads, its memory and its switches. Closing it gives all its memory back. A {@link #scope}
 * is the same run, with memory of its own.
 */
public final class QueryContext implements AutoCloseable {
    private final WorkerPool pool;
    private final MemoryBudget budget;
    private final CoreGate.Turn turn;
    private final Set<Technique> disabled;
    private final QueryMemory queryMemory;
    private final MemoryScope memory;
    private final boolean isScope;

    public QueryContext(WorkerPool pool, MemoryBudget budget, Cancellation cancellation, Set<Technique> disabled) {
        this.pool = pool;
        this.budget = budget;
        this.disabled = disabled;
        turn = pool.gate().enter(cancellation);
        queryMemory = new QueryMemory(budget, cancellation);
        memory = new MemoryScope(queryMemory);
        isScope = false;
    }

    private QueryContext(QueryContext whole, Set<Technique> disabled) {
        pool = whole.pool;
        budget = whole.budget;
        this.disabled = disabled;
        turn = whole.turn;
        queryMemory = whole.queryMemory;
        memory = new MemoryScope(queryMemory);
        isScope = true;
    }

    /** For one operator, whose accounts can then be summed and freed together. */
    public QueryContext scope() {
        return new QueryContext(this, disabled);
    }

    public QueryContext scopeWithout(Technique technique) {
        Set<Technique> more = EnumSet.of(technique);
        more.addAll(disabled);
        return new QueryContext(this, more);
    }

    public MemoryScope memory() {
        return memory;
    }

    /** What all running queries share. */
    public long budgetBytes() {
        return budget.limitBytes();
    }

    /** From now on its reader sets its pace, so it must keep no other query from spilling. */
    public void beginDelivery() {
        queryMemory.returnTicket();
    }

    public boolean uses(Technique technique) {
        return !disabled.contains(technique);
    }

    /** The most threads that work on this query at once. */
    public int workers() {
        return uses(Technique.PARALLELISM) ? pool.threads() : 1;
    }

    /** Throws if the query was cancelled, and waits if others are due. For long loops outside a job. */
    public void check() {
        turn.check();
    }

    /** Throws if the query was cancelled, and otherwise lets another have its core. For a wait for the disk. */
    public void standAside() {
        turn.standAside();
    }

    public MemoryAccount newAccount() {
        return new MemoryAccount(memory);
    }

    public long peakBytes() {
        return queryMemory.peakBytes();
    }

    /** Runs a body that claims its own work, of which there are {@code shares}, on every worker that turns up. */
    public void runWorkers(int shares, Consumer<Worker> body) {
        new ParallelJob(pool, turn, Math.min(shares, workers()), body).run(false);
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
        new ParallelJob(pool, turn, Math.min(count, workers()), body).run(true);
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

    @Override
    public void close() {
        if (isScope) {
            memory.close();
        } else {
            queryMemory.close();
            turn.leave();
        }
    }
}
