package dev.silt.engine.spill;

import dev.silt.engine.aggregate.Aggregation;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.AggregateNode;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Aggregates in memory, and gives up if the groups outgrow it. */
final class AggregationAttempt implements AutoCloseable {
    /** Unwinds the pipelines below. */
    private static final class Overflow extends RuntimeException {
        Overflow() {
            super(null, null, false, false);
        }
    }

    private final Spills spills;
    private final AggregateNode node;
    private final BitSet needed;
    private final Sink output;
    private final QueryContext scope;
    private final int reorderingsBefore;
    private final EmittedRanges emitted = new EmittedRanges();
    private final Overflow overflow = new Overflow();
    private int orderedColumn;
    private @Nullable Aggregation aggregation;
    private volatile boolean overflowed;
    private volatile boolean finishing;

    /** Takes the scope over. */
    AggregationAttempt(
            Spills spills, QueryContext scope, AggregateNode node, BitSet needed, int orderedColumn, Sink output) {
        this.spills = spills;
        this.node = node;
        this.needed = needed;
        this.orderedColumn = orderedColumn;
        this.output = output;
        this.scope = scope;
        reorderingsBefore = spills.reorderings();
    }

    /** Returns whether all groups were passed on. If it may not give up, it fails where the budget ends. */
    @SuppressWarnings("ReferenceEquality") // The signal of an aggregation further up must pass through.
    boolean run(Rows input, boolean mayGiveUp) {
        try {
            input.into(worker -> mayGiveUp
                    ? new Guard(aggregation().open(worker))
                    : aggregation().open(worker));
        } catch (Overflow signal) {
            if (signal != overflow) {
                throw signal;
            }
        }
        if (!overflowed) {
            finishing = true;
            aggregation().finish();
        }
        return !overflowed;
    }

    /** After giving up, the rows whose groups are still due. */
    Rows remainder(Rows input) {
        return emitted.outside(orderedColumn, input);
    }

    @Override
    public synchronized void close() {
        aggregation = null;
        scope.close();
    }

    /** Made when the first rows come, since a join below has spilled by then if it ever will. */
    private synchronized Aggregation aggregation() {
        if (aggregation == null) {
            if (spills.reorderings() != reorderingsBefore) {
                orderedColumn = Aggregation.UNORDERED;
            }
            aggregation = new Aggregation(scope, node, needed, orderedColumn, this::openOutput);
        }
        return aggregation;
    }

    private Operator openOutput(Worker worker) {
        if (!finishing) {
            return emitted.watch(node.keys().indexOf(orderedColumn), output.open(worker));
        }
        scope.memory().settle();
        return output.open(worker);
    }

    /** An ordered aggregation feeds operators that must end in good order, so it skips whole morsels and never throws. */
    private final class Guard extends Relay {
        private boolean skipping;

        Guard(Operator next) {
            super(next);
        }

        @Override
        public void beginMorsel(int morsel) {
            skipping = overflowed;
            super.beginMorsel(morsel);
        }

        @Override
        public void push(Chunk chunk) {
            if (skipping) {
                return;
            }
            if (!add(chunk)) {
                overflowed = true;
                if (orderedColumn == Aggregation.UNORDERED) {
                    throw overflow;
                }
            }
        }

        /** Returns whether there is room for more. */
        private boolean add(Chunk chunk) {
            try {
                emit(chunk);
            } catch (SiltException failure) {
                // One batch can widen a direct table past any claim. Another limit will be met again.
                if (failure.code() != ErrorCode.LIMIT_EXCEEDED || orderedColumn != Aggregation.UNORDERED) {
                    throw failure;
                }
                return false;
            }
            // A table doubles when it grows, and so may the largest when the workers' tables are merged.
            return !overflowed && spills.fits(scope, 2 * scope.memory().usedBytes());
        }
    }
}
