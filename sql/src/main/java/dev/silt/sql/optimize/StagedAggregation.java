package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates in two stages where few distinct values lie behind the keys. The first groups by those plain columns. Only
 * its few rows then pay for computed keys, such as the month of a date.
 */
final class StagedAggregation {
    private static final double LEAST_REDUCTION = 64;
    private static final double MOST_PARTIAL_GROUPS = 20_000;

    private StagedAggregation() {}

    /** The keys and then the calls, or null if staging does not apply or pay. */
    static @Nullable Step tryOn(Step input, List<Integer> keys, List<AggregateCall> calls) {
        Step source = input.node() instanceof ProjectNode ? input.input() : input;
        List<Expression> values = input.node() instanceof ProjectNode project ? project.expressions() : input.columns();
        List<Expression> keyValues = keys.stream().map(values::get).toList();
        List<Integer> plain = keyValues.stream()
                .flatMap(key -> Expressions.inputs(key).stream().boxed())
                .distinct()
                .toList();
        boolean saves = keyValues.stream().anyMatch(key -> Conditions.contains(key, Expression.Call.class::isInstance));
        if (!saves
                || plain.isEmpty()
                || values.stream().anyMatch(Expressions::isVolatile)
                || !calls.stream().allMatch(EagerAggregation::isCombinable)
                || !plain.stream()
                        .allMatch(column ->
                                groupsExactly(source.columns().get(column).type()))
                || source.estimate().groups(plain) > Math.min(MOST_PARTIAL_GROUPS, source.rows() / LEAST_REDUCTION)) {
            return null;
        }
        ProjectionBuilder early =
                new ProjectionBuilder(plain.stream().map(source.columns()::get).toList());
        List<AggregateCall> firstCalls = calls.stream()
                .map(call -> Calls.remap(call, column -> early.add(values.get(column))))
                .toList();
        List<Integer> firstKeys = Algebra.range(plain.size());
        Step first = Steps.aggregate(Steps.project(source, early.columns()), firstKeys, List.of(firstKeys), firstCalls);
        List<Expression> late = Conditions.concat(
                keyValues.stream()
                        .map(key -> Expressions.remap(key, plain::indexOf))
                        .toList(),
                first.columns().subList(plain.size(), first.width()));
        Step second = Steps.aggregate(
                Steps.project(first, late),
                Algebra.range(keys.size()),
                List.of(Algebra.range(keys.size())),
                Algebra.range(calls.size()).stream()
                        .map(index -> combine(calls.get(index), keys.size() + index))
                        .toList());
        return Steps.project(
                second, results(second, keys.size(), calls, input.node().types()));
    }

    private static AggregateCall combine(AggregateCall call, int partial) {
        return AggregateCall.of(
                call.function() == AggregateFunction.COUNT ? AggregateFunction.SUM : call.function(), partial);
    }

    private static List<Expression> results(
            Step second, int keyCount, List<AggregateCall> calls, List<DataType> inputTypes) {
        List<Expression> results = new ArrayList<>(second.columns().subList(0, keyCount));
        for (AggregateCall call : calls) {
            results.add(
                    Coercion.cast(second.columns().get(results.size()), call.type(inputTypes), CastMode.ASSIGNMENT));
        }
        return results;
    }

    /** The two zeros of floating point fall in one group, though a function can tell them apart. */
    private static boolean groupsExactly(DataType type) {
        return type.layout() != Layout.FLOAT64;
    }
}
