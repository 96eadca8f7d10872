package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state that a call needs. Calls with equal kinds, such as the sum and the average of a column, share one.
 *
 * @param family the function that stands for all those with this state
 */
record StateKind(AggregateFunction family, List<Integer> arguments, int filter, List<SortKey> orderBy) {
    static StateKind of(AggregateCall call) {
        AggregateFunction family = switch (call.function()) {
            case AVG -> AggregateFunction.SUM;
            case BOOL_AND -> AggregateFunction.MIN;
            case BOOL_OR -> AggregateFunction.MAX;
            case APPROX_COUNT_DISTINCT -> AggregateFunction.COUNT;
            case VAR_POP, STDDEV_SAMP, STDDEV_POP -> AggregateFunction.VAR_SAMP;
            case COVAR_SAMP, COVAR_POP, REGR_SLOPE, REGR_INTERCEPT, REGR_R2 -> AggregateFunction.CORR;
            case PERCENTILE_DISC, MEDIAN -> AggregateFunction.PERCENTILE_CONT;
            default -> call.function();
        };
        List<SortKey> orderBy = switch (family) {
            case STRING_AGG -> call.orderBy();
            case PERCENTILE_CONT, MODE -> {
                boolean descending =
                        !call.orderBy().isEmpty() && call.orderBy().getFirst().descending();
                yield List.of(new SortKey(call.arguments().getFirst(), descending, false));
            }
            default -> List.of();
        };
        return new StateKind(family, call.arguments(), call.filter(), orderBy);
    }

    /** The columns that the accumulator gets: the arguments, then the other columns to order by. */
    List<Integer> columns() {
        List<Integer> columns = new ArrayList<>(arguments);
        for (SortKey key : orderBy) {
            if (!columns.contains(key.column())) {
                columns.add(key.column());
            }
        }
        return columns;
    }

    /** The columns in which a NULL makes the call skip the row. */
    List<Integer> required() {
        return switch (family) {
            case STRING_AGG -> List.of(arguments.getFirst());
            case ARG_MIN, ARG_MAX -> List.of(arguments.getLast());
            default -> arguments;
        };
    }

    /** Whether the state grows with the rows. */
    boolean keepsRows() {
        return family == AggregateFunction.STRING_AGG
                || family == AggregateFunction.MODE
                || family == AggregateFunction.PERCENTILE_CONT;
    }

    /** A count has no accumulator. */
    @Nullable
    Accumulator newAccumulator(QueryContext query, List<DataType> inputTypes) {
        List<Integer> columns = columns();
        List<DataType> types = columns.stream().map(inputTypes::get).toList();
        boolean oneWord = !types.isEmpty()
                && (types.getFirst().layout() == Layout.INT64
                        || types.getFirst().layout() == Layout.FLOAT64);
        List<SortKey> keys = orderBy.stream()
                .map(key -> key.on(columns.indexOf(key.column())))
                .toList();
        return switch (family) {
            case COUNT -> null;
            case SUM -> newSum(query, types.getFirst());
            case MIN -> oneWord ? new Extreme(false) : new Pick(types, -1);
            case MAX -> oneWord ? new Extreme(true) : new Pick(types, 1);
            case ARG_MIN -> new Pick(types, -1);
            case ARG_MAX -> new Pick(types, 1);
            case ANY_VALUE -> new Pick(types, 0);
            case BIT_AND, BIT_OR, BIT_XOR -> new BitFold(family);
            case VAR_SAMP, CORR -> new Moments(types);
            case PERCENTILE_CONT ->
                oneWord
                        ? new Percentiles(types, keys.getFirst().descending())
                        : new RowLists(query, types, arguments.size(), keys);
            case MODE, STRING_AGG -> new RowLists(query, types, arguments.size(), keys);
            default -> throw new IllegalArgumentException(family + " has no state");
        };
    }

    private static Accumulator newSum(QueryContext query, DataType type) {
        if (type.layout() == Layout.FLOAT64) {
            return new FloatSum(type.kind() == TypeKind.REAL);
        }
        return type.kind() == TypeKind.INTERVAL
                ? new IntervalSum()
                : new ExactSum(type.scale(), query.uses(Technique.BOUNDS_HINTS));
    }
}
