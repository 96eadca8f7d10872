package dev.silt.engine.execution;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.MemoryBudget;
import dev.silt.engine.pipeline.OrderedDelivery;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.WorkerPool;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.spill.SpillArea;
import dev.silt.engine.spill.Spills;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs plans, from any number of threads, on a node's one pool of workers and within its one memory budget. */
public final class QueryExecutor implements AutoCloseable {
    private final WorkerPool pool;
    private final MemoryBudget budget;
    private final @Nullable SpillArea spillArea;

    /** One whose queries fail where they would otherwise spill. */
    public QueryExecutor(int threads, long memoryBytes) {
        this(threads, memoryBytes, null);
    }

    public QueryExecutor(int threads, long memoryBytes, @Nullable SpillArea spillArea) {
        this.spillArea = spillArea;
        pool = new WorkerPool(threads);
        budget = new MemoryBudget(memoryBytes);
    }

    /**
     * Runs a plan to its end. The consumer gets the rows in order on the calling thread, in batches that are never
     * empty and are valid until it returns. It slows the query by blocking, and stops it by throwing. However this
     * method ends, no worker is at the query any more and its memory and files are free.
     */
    public QueryProfile execute(PlanNode plan, ReadView view, QueryOptions options, Consumer<Batch> consumer) {
        List<DataType> types = plan.types();
        Demand everything = Demand.ofAll(types.size());
        ValueVector[] columns = new ValueVector[types.size()];
        int[] indexes = everything.columns().stream().toArray();
        try (QueryContext query = new QueryContext(pool, budget, options.cancellation(), options.disabled())) {
            QueryProfile profile = new QueryProfile(plan, query, options.profiling());
            OrderedDelivery delivery = new OrderedDelivery(types, everything.columns(), chunk -> {
                query.beginDelivery();
                consumer.accept(new Batch(chunk.columns(indexes, columns), chunk.selection()));
            });
            try (Spills spills = new Spills(query, spillArea, profile::addSpilled)) {
                new PlanRunner(query, spills, view, options, profile).produce(plan, everything, delivery);
            }
            return profile;
        } catch (OutOfMemoryError exhausted) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "the query ran out of memory; narrow it, or raise --memory", exhausted);
        }
    }

    public int threads() {
        return pool.threads();
    }

    /** The long queries that are waiting for a core. */
    public int waitingQueries() {
        return pool.waitingQueries();
    }

    /** The memory that running queries hold now. */
    public long reservedBytes() {
        return budget.reservedBytes();
    }

    @Override
    public void close() {
        pool.close();
    }
}
