package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A call of an aggregate function on columns of the input.
 *
 * @param filter a BOOLEAN column that must be true for a row to count, or {@link #NO_FILTER}
 */
public record AggregateCall(
        AggregateFunction function, List<Integer> arguments, boolean distinct, int filter, List<SortKey> orderBy) {
    public static final int NO_FILTER = -1;

    public AggregateCall {
        arguments = List.copyOf(arguments);
        orderBy = List.copyOf(orderBy);
    }

    public static AggregateCall of(AggregateFunction function, Integer... arguments) {
        return new AggregateCall(function, List.of(arguments), false, NO_FILTER, List.of());
    }

    public DataType type(List<DataType> inputTypes) {
        return function.resultType(arguments.stream().map(inputTypes::get).toList());
    }

    /** Every column that the call reads. */
    public BitSet columns() {
        BitSet columns = new BitSet();
        arguments.forEach(columns::set);
        orderBy.forEach(key -> columns.set(key.column()));
        if (filter != NO_FILTER) {
            columns.set(filter);
        }
        return columns;
    }

    @Override
    public String toString() {
        return function.sqlName() + "(" + (distinct ? "DISTINCT " : "")
                + (arguments.isEmpty() ? "*" : PlanText.columns(arguments))
                + (orderBy.isEmpty()
                        ? ""
                        : orderBy.stream().map(SortKey::toString).collect(Collectors.joining(", ", " ORDER BY ", "")))
                + ")" + (filter == NO_FILTER ? "" : " FILTER #" + filter);
    }
}
