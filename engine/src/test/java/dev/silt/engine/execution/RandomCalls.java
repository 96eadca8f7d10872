package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.extend;
import static dev.silt.engine.execution.Plans.oneOf;
import static dev.silt.engine.execution.SampleTables.DENSE;
import static dev.silt.engine.execution.SampleTables.FLAG;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.NOTE;
import static dev.silt.engine.execution.SampleTables.PRICE;
import static dev.silt.engine.execution.SampleTables.RATIO;
import static dev.silt.engine.execution.SampleTables.SKEWED;
import static dev.silt.engine.execution.SampleTables.SPARSE;
import static dev.silt.engine.execution.SampleTables.TAG;
import static dev.silt.engine.execution.SampleTables.TOKEN;
import static dev.silt.engine.execution.SampleTables.WIDE;
import static dev.silt.engine.execution.SampleTables.WIDTH;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.Random;

/** Calls of every aggregate function on the sample tables, each with only one right answer. */
final class RandomCalls {
    private static final int FRACTION = WIDTH;
    private static final int SEVEN = WIDTH + 1;

    private RandomCalls() {}

    /** Adds the constants that some calls need. */
    static PlanNode input(Random random, PlanNode table) {
        return extend(
                table, new Expression.Literal(DataType.DOUBLE, oneOf(random, List.of(0.0, 0.25, 0.9, 1.0))), bigint(7));
    }

    static AggregateCall next(Random random, boolean allowsDistinct) {
        AggregateFunction function = oneOf(random, List.of(AggregateFunction.values()));
        int any = oneOf(random, List.of(SKEWED, SPARSE, PRICE, WIDE, RATIO, TAG, NOTE, FLAG, TOKEN));
        int number = oneOf(random, List.of(SKEWED, DENSE, PRICE, WIDE, RATIO));
        int modest = oneOf(random, List.of(SKEWED, RATIO));
        if (function == AggregateFunction.APPROX_COUNT_DISTINCT && !allowsDistinct) {
            return AggregateCall.of(AggregateFunction.COUNT, any);
        }
        List<Integer> arguments = switch (function) {
            case GROUPING -> List.of();
            case COUNT, MIN, MAX, APPROX_COUNT_DISTINCT -> List.of(random.nextInt(WIDTH));
            case SUM, AVG, MEDIAN -> List.of(number);
            case ANY_VALUE -> List.of(SEVEN);
            case BOOL_AND, BOOL_OR -> List.of(FLAG);
            case BIT_AND, BIT_OR, BIT_XOR -> List.of(SPARSE);
            case VAR_SAMP, VAR_POP, STDDEV_SAMP, STDDEV_POP -> List.of(oneOf(random, List.of(modest, PRICE)));
            case COVAR_SAMP, COVAR_POP, CORR, REGR_SLOPE, REGR_INTERCEPT, REGR_R2 -> List.of(DENSE, modest);
            case PERCENTILE_CONT -> List.of(number, FRACTION);
            case PERCENTILE_DISC -> List.of(any, FRACTION);
            case MODE -> List.of(any);
            case STRING_AGG -> random.nextBoolean() ? List.of(NOTE) : List.of(NOTE, TAG);
            case ARG_MIN, ARG_MAX -> List.of(any, ID);
        };
        int filter = random.nextInt(4) == 0 ? FLAG : AggregateCall.NO_FILTER;
        if (function == AggregateFunction.GROUPING) {
            return new AggregateCall(AggregateFunction.COUNT, arguments, false, filter, List.of());
        }
        boolean distinct = allowsDistinct && random.nextInt(4) == 0;
        List<SortKey> orderBy = switch (function) {
            case STRING_AGG ->
                distinct
                        ? arguments.stream().map(SortKey::descending).toList()
                        : List.of(SortKey.descending(TAG), SortKey.ascending(ID));
            case MODE, PERCENTILE_CONT, PERCENTILE_DISC ->
                List.of(new SortKey(arguments.getFirst(), random.nextBoolean(), false));
            default -> List.of();
        };
        return new AggregateCall(function, arguments, distinct, filter, orderBy);
    }
}
