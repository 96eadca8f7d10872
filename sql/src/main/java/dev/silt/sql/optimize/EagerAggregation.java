package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Splits an aggregate over a join in two, where its arguments all come from one side that has many rows for each join
 * key: that side is aggregated first, and the partial results are combined after the join.
 */
final class EagerAggregation {
    private static final double LEAST_REDUCTION = 8;

    /** Against fewer rows than this, a probe costs no more than the extra aggregation would. */
    private static final double LEAST_OTHER_ROWS = 1000;

    private static final Set<AggregateFunction> COMBINABLE = EnumSet.of(
            AggregateFunction.COUNT,
            AggregateFunction.SUM,
            AggregateFunction.MIN,
            AggregateFunction.MAX,
            AggregateFunction.ANY_VALUE);

    private final Step joinStep;
    private final JoinNode join;
    private final List<Expression> values;
    private final boolean onLeft;
    private final Step side;
    private final Step other;
    private final int offset;

    private EagerAggregation(Step joinStep, List<Expression> values) {
        this.joinStep = joinStep;
        this.join = (JoinNode) joinStep.node();
        this.values = values;
        Step left = joinStep.inputs().getFirst();
        Step right = joinStep.inputs().getLast();
        onLeft = left.rows() > right.rows();
        side = onLeft ? left : right;
        other = onLeft ? right : left;
        offset = onLeft ? 0 : left.width();
    }

    /** The keys and then the calls, or null if splitting does not apply or pay. */
    static @Nullable Step tryOn(Step input, List<Integer> keys, List<AggregateCall> calls) {
        Step below = input.node() instanceof ProjectNode ? input.input() : input;
        if (keys.isEmpty()
                || !(below.node() instanceof JoinNode join)
                || (join.type() != JoinType.INNER && join.type() != JoinType.LEFT)
                || join.residual() != null
                || join.keys().isEmpty()) {
            return null;
        }
        EagerAggregation split = new EagerAggregation(
                below, input.node() instanceof ProjectNode project ? project.expressions() : input.columns());
        return split.applies(keys, calls)
                ? split.apply(keys, calls, input.node().types())
                : null;
    }

    /** Whether the results for parts of a group give the result for the whole. */
    static boolean isCombinable(AggregateCall call) {
        return COMBINABLE.contains(call.function())
                && !call.distinct()
                && call.orderBy().isEmpty();
    }

    private boolean applies(List<Integer> keys, List<AggregateCall> calls) {
        boolean keysFit = keys.stream().allMatch(this::isOther);
        boolean callsFit = calls.stream()
                .allMatch(call -> staysAbove(call)
                        || (isCombinable(call) && Calls.inputs(call).stream().allMatch(this::canComputeEarly)));
        return keysFit
                && callsFit
                && other.rows() >= LEAST_OTHER_ROWS
                && joinStep.rows() >= side.rows() / 2
                && side.estimate().groups(sideKeys()) * LEAST_REDUCTION <= side.rows();
    }

    /** A function that ignores repeats can read the other side as before. */
    private boolean staysAbove(AggregateCall call) {
        return Set.of(AggregateFunction.ANY_VALUE, AggregateFunction.MIN, AggregateFunction.MAX)
                        .contains(call.function())
                && Calls.inputs(call).stream().allMatch(this::isOther);
    }

    private boolean isOther(int column) {
        return Expressions.inputs(values.get(column))
                        .get(offset, offset + side.width())
                        .isEmpty()
                && !Expressions.isVolatile(values.get(column));
    }

    /** Early, a value is also computed for rows that the join drops, and is not for the NULLs that it adds. */
    private boolean canComputeEarly(int column) {
        Expression value = values.get(column);
        return Conditions.readsOnly(value, offset, offset + side.width())
                && (value instanceof Expression.Input
                        || (!addsNulls() && !Expressions.mayFail(value) && !Expressions.isVolatile(value)));
    }

    private boolean addsNulls() {
        return join.type() == JoinType.LEFT && !onLeft;
    }

    private List<Integer> sideKeys() {
        return join.keys().stream()
                .map(key -> onLeft ? key.left() : key.right())
                .distinct()
                .toList();
    }

    private Step apply(List<Integer> keys, List<AggregateCall> calls, List<DataType> inputTypes) {
        List<Integer> sideKeys = sideKeys();
        ProjectionBuilder early = new ProjectionBuilder(side.columns());
        List<AggregateCall> partials = calls.stream()
                .filter(call -> !staysAbove(call))
                .map(call -> Calls.remap(call, column -> early.add(Conditions.shift(values.get(column), -offset))))
                .toList();
        Step reduced = Steps.aggregate(Steps.project(side, early.columns()), sideKeys, List.of(sideKeys), partials);
        List<JoinKey> joinKeys = join.keys().stream()
                .map(key -> onLeft
                        ? new JoinKey(sideKeys.indexOf(key.left()), key.right(), key.comparison())
                        : new JoinKey(key.left(), sideKeys.indexOf(key.right()), key.comparison()))
                .toList();
        double rows = Math.max(joinStep.rows() * reduced.rows() / side.rows(), addsNulls() ? other.rows() : 1);
        Step joined =
                JoinStep.of(join.type(), onLeft ? reduced : other, onLeft ? other : reduced, joinKeys, null, rows);

        ProjectionBuilder late = new ProjectionBuilder(List.of());
        IntUnaryOperator fromOther =
                column -> late.add(Conditions.shift(values.get(column), onLeft ? reduced.width() - side.width() : 0));
        List<Integer> finalKeys = Calls.remap(keys, fromOther);
        int partial = (onLeft ? 0 : other.width()) + sideKeys.size();
        List<AggregateCall> finals = new ArrayList<>();
        for (AggregateCall call : calls) {
            finals.add(
                    staysAbove(call)
                            ? Calls.remap(call, fromOther)
                            : combine(call, joined.columns().get(partial++), late));
        }
        Step grouped = Steps.aggregate(Steps.project(joined, late.columns()), finalKeys, List.of(finalKeys), finals);
        List<Expression> outputs = new ArrayList<>(grouped.columns());
        for (int index = 0; index < calls.size(); index++) {
            int column = keys.size() + index;
            outputs.set(
                    column, Coercion.cast(outputs.get(column), calls.get(index).type(inputTypes), CastMode.ASSIGNMENT));
        }
        return Steps.project(grouped, outputs);
    }

    private AggregateCall combine(AggregateCall call, Expression partial, ProjectionBuilder late) {
        if (call.function() != AggregateFunction.COUNT) {
            return AggregateCall.of(call.function(), late.add(partial));
        }
        // A row without a match still counts as a row, though none of its values do.
        Expression unmatched =
                new Expression.Literal(DataType.BIGINT, Calls.inputs(call).isEmpty() ? 1L : 0L);
        return AggregateCall.of(
                AggregateFunction.SUM,
                late.add(addsNulls() ? new Expression.Coalesce(List.of(partial, unmatched)) : partial));
    }
}
