package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The functions that exist only over a window. */
public enum WindowFunction {
    ROW_NUMBER,
    RANK,
    DENSE_RANK,
    PERCENT_RANK,
    CUME_DIST,
    /** (buckets). */
    NTILE,
    /** (value [, offset [, default]]), where the default has the value's layout and scale. */
    LAG,
    /** As {@link #LAG}. */
    LEAD,
    FIRST_VALUE,
    LAST_VALUE,
    /** (value, position). */
    NTH_VALUE;

    public static @Nullable WindowFunction find(String name) {
        for (WindowFunction function : values()) {
            if (function.name().equalsIgnoreCase(name)) {
                return function;
            }
        }
        return null;
    }

    public String sqlName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The type of the result. Fails with TYPE_MISMATCH if the function does not take these arguments. */
    public DataType resultType(List<DataType> arguments) {
        if (!accepts(arguments)) {
            throw AggregateFunction.mismatch(sqlName(), arguments);
        }
        return switch (this) {
            case ROW_NUMBER, RANK, DENSE_RANK -> DataType.BIGINT;
            case PERCENT_RANK, CUME_DIST -> DataType.DOUBLE;
            case NTILE -> DataType.INTEGER;
            case LAG, LEAD, FIRST_VALUE, LAST_VALUE, NTH_VALUE -> arguments.getFirst();
        };
    }

    private boolean accepts(List<DataType> arguments) {
        int count = arguments.size();
        return switch (this) {
            case ROW_NUMBER, RANK, DENSE_RANK, PERCENT_RANK, CUME_DIST -> count == 0;
            case NTILE -> count == 1 && arguments.getFirst().isInteger();
            case FIRST_VALUE, LAST_VALUE -> count == 1;
            case NTH_VALUE -> count == 2 && arguments.get(1).isInteger();
            case LAG, LEAD ->
                count >= 1
                        && count <= 3
                        && (count < 2 || arguments.get(1).isInteger())
                        && (count < 3 || storedAlike(arguments.getFirst(), arguments.getLast()));
        };
    }

    private static boolean storedAlike(DataType first, DataType second) {
        return first.layout() == second.layout() && first.scale() == second.scale();
    }
}
