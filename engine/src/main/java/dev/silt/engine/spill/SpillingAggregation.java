package dev.silt.engine.spill;

import dev.silt.engine.aggregate.Aggregation;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateNode;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates in memory, or else runs its input again, splits it on disk by the hash of the keys, and aggregates part by
 * part. Starting over costs a query that fits nothing, and asks no function to write out its state.
 */
public final class SpillingAggregation {
    /** The tables for so few rows are mostly their fixed part, which no split makes smaller. */
    private static final int FEW_ROWS = 1024;

    private final Spills spills;
    private final AggregateNode node;
    private final BitSet needed;
    private final Sink output;

    public SpillingAggregation(Spills spills, AggregateNode node, BitSet needed, Sink output) {
        this.spills = spills;
        this.node = node;
        this.needed = needed;
        this.output = output;
    }

    /** The ordered column is as for {@link Aggregation}. */
    public void run(int orderedColumn, Rows input) {
        Rows remainder = spills.hasOverflowed(node)
                ? input
                : attempt(
                        spills.query().scope(), orderedColumn, input, spills.isPossible() && isDivisible(node, needed));
        if (remainder != null) {
            // An aggregation further up may start over too, and this one need not find out again.
            spills.noteOverflow(node);
            divide(remainder, 0);
        }
    }

    private @Nullable Rows attempt(QueryContext scope, int orderedColumn, Rows input, boolean mayGiveUp) {
        try (AggregationAttempt attempt = new AggregationAttempt(spills, scope, node, needed, orderedColumn, output)) {
            return attempt.run(input, mayGiveUp) ? null : attempt.remainder(input);
        }
    }

    /** Whether splitting its input can make its state smaller. */
    public static boolean isDivisible(AggregateNode node, BitSet needed) {
        return node.groupingSets().size() > 1
                || !node.groupingSets().getFirst().isEmpty()
                || DistinctFeeds.areNeeded(node, needed);
    }

    private void divide(Rows input, int depth) {
        if (node.groupingSets().size() > 1) {
            try (Spools copy = write(Partitioner.NONE, input)) {
                for (List<Integer> set : node.groupingSets()) {
                    AggregateNode single = new AggregateNode(
                            node.input(), node.keys(), List.of(set), node.calls(), node.estimatedRows());
                    new SpillingAggregation(spills, single, needed, output).run(Aggregation.UNORDERED, copy.whole());
                }
            }
        } else if (DistinctFeeds.areNeeded(node, needed)) {
            try (Spools copy = write(Partitioner.NONE, input)) {
                DistinctFeeds feeds = new DistinctFeeds(spills, node, needed, copy.whole());
                new SpillingAggregation(spills, feeds.plainNode(), needed, output).run(Aggregation.UNORDERED, feeds);
            }
        } else {
            try (Spools spools = write(spills.byHash(node.groupingSets().getFirst(), depth), input)) {
                for (Spool part : spools.parts()) {
                    boolean mayGiveUp = part.rows() > FEW_ROWS && spools.maySplit(part, depth + 1);
                    // A part's keys span as much as all keys did, so a direct table would not shrink.
                    QueryContext scope = spills.query().scopeWithout(Technique.DIRECT_GROUPING);
                    if (attempt(scope, Aggregation.UNORDERED, part, mayGiveUp) != null) {
                        divide(part, depth + 1);
                    }
                }
            }
        }
    }

    private Spools write(Partitioner partitioner, Rows input) {
        RowShape shape = new RowShape(node.input().types(), inputColumns(node, needed));
        return SpoolWriter.write(spills, shape, partitioner, input);
    }

    /** The columns of the input that it takes to give the needed output columns. */
    public static BitSet inputColumns(AggregateNode node, BitSet needed) {
        BitSet columns = new BitSet();
        node.keys().forEach(columns::set);
        Aggregation.neededCalls(node, needed).forEach(call -> columns.or(call.columns()));
        return columns;
    }
}
