package dev.silt.engine.spill;

import dev.silt.engine.aggregate.Aggregation;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * Turns an aggregation of one grouping set with DISTINCT calls into one without, so that even a single group's distinct
 * values can spill. Its input is one feed after another: the rows, and for each set of DISTINCT columns the distinct
 * combinations of those and the keys. Each call gets a further column as its filter, which is false outside its feed.
 */
final class DistinctFeeds implements Rows {
    private static final ValueVector TRUE = Values.single(DataType.BOOLEAN, true);
    private static final ValueVector FALSE = Values.single(DataType.BOOLEAN, false);

    private final Spills spills;
    private final AggregateNode node;
    private final List<AggregateCall> calls;
    private final Spool rows;
    private final int width;
    private final List<DataType> types;

    DistinctFeeds(Spills spills, AggregateNode node, BitSet needed, Spool rows) {
        this.spills = spills;
        this.node = node;
        this.rows = rows;
        calls = Aggregation.neededCalls(node, needed);
        types = new ArrayList<>(rows.shape().types());
        width = types.size();
        calls.forEach(_ -> types.add(DataType.BOOLEAN));
    }

    static boolean areNeeded(AggregateNode node, BitSet needed) {
        return Aggregation.neededCalls(node, needed).stream()
                .anyMatch(call -> !Aggregation.distinctColumnsOf(call).isEmpty());
    }

    /** Gives the same output from these feeds. */
    AggregateNode plainNode() {
        List<AggregateCall> plain = node.calls().stream()
                .map(call -> calls.contains(call) ? plain(call) : call)
                .toList();
        return new AggregateNode(new ExternalNode("feeds", types, 0), node.keys(), node.groupingSets(), plain, 0);
    }

    @Override
    public void into(Sink sink) {
        for (List<Integer> feed :
                calls.stream().map(Aggregation::distinctColumnsOf).distinct().toList()) {
            if (feed.isEmpty()) {
                rows.into(worker -> new Feed(feed, column -> column, sink.open(worker)));
                continue;
            }
            List<Integer> keys = Stream.concat(node.groupingSets().getFirst().stream(), feed.stream())
                    .distinct()
                    .toList();
            BitSet all = new BitSet();
            all.set(0, keys.size());
            Sink combinations = worker -> new Feed(feed, keys::indexOf, sink.open(worker));
            new SpillingAggregation(spills, new AggregateNode(node.input(), keys, List.of(), 0), all, combinations)
                    .run(Aggregation.UNORDERED, rows);
        }
    }

    private AggregateCall plain(AggregateCall call) {
        AggregateFunction function =
                call.function() == AggregateFunction.APPROX_COUNT_DISTINCT ? AggregateFunction.COUNT : call.function();
        return new AggregateCall(function, call.arguments(), false, width + calls.indexOf(call), call.orderBy());
    }

    private final class Feed extends Relay {
        private final boolean[] fed = new boolean[calls.size()];
        private final IntUnaryOperator positionOf;
        private final Widened widened = new Widened();
        private Chunk input = widened;

        /** The feed has a column of the input at {@code positionOf} it, or not at all if that is -1. */
        Feed(List<Integer> distinctColumns, IntUnaryOperator positionOf, Operator next) {
            super(next);
            this.positionOf = positionOf;
            for (int call = 0; call < fed.length; call++) {
                fed[call] = Aggregation.distinctColumnsOf(calls.get(call)).equals(distinctColumns);
            }
        }

        @Override
        public void push(Chunk chunk) {
            input = chunk;
            widened.begin(chunk.selection());
            emit(widened);
        }

        private final class Widened extends LazyChunk {
            Widened() {
                super(types);
            }

            @Override
            protected ValueVector load(int index) {
                if (index < width) {
                    int position = positionOf.applyAsInt(index);
                    return position < 0 ? nulls(index) : input.column(position);
                }
                int filter = calls.get(index - width).filter();
                if (fed[index - width] && filter != AggregateCall.NO_FILTER) {
                    return column(filter);
                }
                ValueVector flags = buffer(index);
                flags.fill(fed[index - width] ? TRUE : FALSE, 0, selection().size());
                return flags;
            }
        }
    }
}
