package dev.silt.sql.algebra;

import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Renumbers the columns of aggregate and window calls. */
public final class Calls {
    private Calls() {}

    public static AggregateCall remap(AggregateCall call, IntUnaryOperator column) {
        return new AggregateCall(
                call.function(),
                remap(call.arguments(), column),
                call.distinct(),
                call.filter() == AggregateCall.NO_FILTER ? call.filter() : column.applyAsInt(call.filter()),
                remapKeys(call.orderBy(), column));
    }

    public static WindowCall remap(WindowCall call, IntUnaryOperator column) {
        WindowFrame old = call.frame();
        WindowFrame frame =
                new WindowFrame(old.unit(), remap(old.start(), column), remap(old.end(), column), old.exclusion());
        return switch (call) {
            case WindowCall.Aggregate aggregate -> new WindowCall.Aggregate(remap(aggregate.call(), column), frame);
            case WindowCall.Positional other ->
                new WindowCall.Positional(
                        other.function(), remap(other.arguments(), column), other.ignoreNulls(), frame);
        };
    }

    public static List<Integer> remap(List<Integer> columns, IntUnaryOperator column) {
        return columns.stream().map(column::applyAsInt).toList();
    }

    public static List<SortKey> remapKeys(List<SortKey> keys, IntUnaryOperator column) {
        return keys.stream().map(key -> key.on(column.applyAsInt(key.column()))).toList();
    }

    /** The columns that a call reads. */
    public static BitSet inputs(AggregateCall call) {
        BitSet inputs = new BitSet();
        call.arguments().forEach(inputs::set);
        call.orderBy().forEach(key -> inputs.set(key.column()));
        if (call.filter() != AggregateCall.NO_FILTER) {
            inputs.set(call.filter());
        }
        return inputs;
    }

    public static BitSet inputs(WindowCall call) {
        BitSet inputs = new BitSet();
        remap(call, column -> {
            inputs.set(column);
            return column;
        });
        return inputs;
    }

    private static WindowFrame.Bound remap(WindowFrame.Bound bound, IntUnaryOperator column) {
        return bound.hasOffset() ? new WindowFrame.Bound(bound.kind(), column.applyAsInt(bound.column())) : bound;
    }
}
