package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a few rows join with an aggregate on its group keys, as a correlated subquery does, keeps from the aggregate's
 * input only the rows with those keys. The few rows are computed once, for both joins.
 */
final class AggregateRestriction {
    private AggregateRestriction() {}

    /** The rows that go into the aggregate at the top of a step, or 0 if there is none with keys. */
    static double inputRows(Step step) {
        return switch (step.node()) {
            case ProjectNode _, FilterNode _ -> inputRows(step.input());
            case AggregateNode aggregate
            when aggregate.groupingSets().size() == 1 && !aggregate.keys().isEmpty() ->
                step.input().rows();
            default -> 0;
        };
    }

    static JoinStep apply(JoinStep join, Steps steps) {
        int width = join.left().width();
        List<Equality> keys = join.conditions().stream()
                .map(condition -> Equality.across(condition, width))
                .filter(Objects::nonNull)
                .map(key -> new Equality(key.left(), Conditions.shift(key.right(), -width), key.nullSafe()))
                .toList();
        Step shared = steps.share(join.left());
        Step restricted = restrict(join.right(), keys, shared);
        return restricted == null
                ? join
                : new JoinStep(join.type(), shared, restricted, join.conditions(), join.membership());
    }

    /** Each key has a value of the source on its left, and one of the step on its right. */
    private static @Nullable Step restrict(Step step, List<Equality> keys, Step source) {
        if (step.node() instanceof ProjectNode project) {
            Step input = restrict(step.input(), below(keys, project.expressions()), source);
            return input == null ? null : Steps.project(input, project.expressions());
        } else if (step.node() instanceof FilterNode filter) {
            Step input = restrict(step.input(), keys, source);
            return input == null ? null : Steps.filter(input, Expressions.conjuncts(filter.condition()));
        }
        AggregateNode aggregate = (AggregateNode) step.node();
        Step input = step.input();
        List<Equality> onKeys = keys.stream()
                .filter(key ->
                        Conditions.readsOnly(key.right(), 0, aggregate.keys().size()))
                .filter(key -> !Expressions.mayFail(key.right()) && !Expressions.isVolatile(key.right()))
                .toList();
        if (onKeys.isEmpty()) {
            return null;
        }
        List<Expression> conditions =
                below(
                                onKeys,
                                aggregate.keys().stream()
                                        .map(input.columns()::get)
                                        .toList())
                        .stream()
                        .map(key -> new Equality(
                                        key.right(), Conditions.shift(key.left(), input.width()), key.nullSafe())
                                .condition())
                        .toList();
        double rows = input.rows() * Math.min(1, source.rows() / step.rows());
        Step kept = new JoinStep(JoinType.SEMI, input, source, conditions, List.of()).build(rows);
        Step grouped = Steps.aggregate(kept, aggregate.keys(), aggregate.groupingSets(), aggregate.calls());
        return new Step(
                grouped.node(), grouped.estimate().withRows(Math.min(grouped.rows(), source.rows())), grouped.inputs());
    }

    private static List<Equality> below(List<Equality> keys, List<Expression> columns) {
        return keys.stream()
                .map(key -> new Equality(key.left(), Conditions.inline(key.right(), columns), key.nullSafe()))
                .toList();
    }
}
