package dev.silt.engine.aggregate;

import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What is known of a run of rows without reading them, which is all that some calls need. */
public record Summary(long rowCount, Map<Integer, Column> columns) {
    /** The exact figures of a column. Only the count of NULLs is defined unless its layout is INT64. */
    public record Column(long nullCount, long minimum, long maximum, long sumHigh, long sumLow) {}

    Column column(int index) {
        return Objects.requireNonNull(columns.get(index));
    }

    static boolean answers(AggregateCall call, List<DataType> inputTypes) {
        if (call.distinct()
                || call.filter() != AggregateCall.NO_FILTER
                || call.arguments().size() > 1) {
            return false;
        }
        return switch (call.function()) {
            case COUNT -> true;
            case SUM, AVG, MIN, MAX, BOOL_AND, BOOL_OR ->
                inputTypes.get(call.arguments().getFirst()).layout() == Layout.INT64;
            default -> false;
        };
    }
}
