package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowNode;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Builds the steps of one plan, each with its estimate. */
final class Steps {
    private int sharedCount;

    Step share(Step step) {
        return step.node() instanceof SharedNode
                ? step
                : new Step(new SharedNode(++sharedCount, step.node()), step.estimate(), List.of());
    }

    static Step filter(Step input, List<Expression> conjuncts) {
        if (conjuncts.isEmpty()) {
            return input;
        }
        Estimate estimate = Selectivity.filter(input.estimate(), conjuncts);
        if (input.node() instanceof ScanNode scan) {
            Expression before = scan.filter();
            Expression all =
                    Expressions.and(before == null ? conjuncts : Conditions.concat(List.of(before), conjuncts));
            return new Step(
                    new ScanNode(scan.table(), scan.columns(), scan.types(), all, estimate.rows()),
                    estimate,
                    List.of());
        }
        return new Step(
                new FilterNode(input.node(), Expressions.and(conjuncts), estimate.rows()), estimate, List.of(input));
    }

    static Step project(Step input, List<Expression> expressions) {
        if (expressions.equals(input.columns())) {
            return input;
        } else if (input.node() instanceof ProjectNode below && canMerge(expressions, below.expressions())) {
            return project(input.input(), Conditions.inline(expressions, below.expressions()));
        }
        Estimate old = input.estimate();
        Estimate estimate = new Estimate(
                old.rows(),
                old.unfilteredRows(),
                expressions.stream()
                        .map(each -> Estimate.lazily(() -> old.spread(each)))
                        .toList(),
                old.facts().project(expressions));
        return new Step(new ProjectNode(input.node(), expressions), estimate, List.of(input));
    }

    /** Whether merging would compute nothing twice. */
    private static boolean canMerge(List<Expression> upper, List<Expression> lower) {
        int[] uses = new int[lower.size()];
        upper.forEach(each -> Expressions.visit(each, node -> {
            if (node instanceof Expression.Input input) {
                uses[input.index()]++;
            }
        }));
        return IntStream.range(0, uses.length)
                .allMatch(index -> uses[index] <= 1
                        || (Expressions.children(lower.get(index)).isEmpty()
                                && !Expressions.isVolatile(lower.get(index))));
    }

    static Step aggregate(Step input, List<Integer> keys, List<List<Integer>> sets, List<AggregateCall> calls) {
        Estimate old = input.estimate();
        double rows = sets.stream().mapToDouble(old::groups).sum();
        double unfiltered = old.withRows(old.unfilteredRows()).groups(keys);
        List<Supplier<Spread>> columns =
                new ArrayList<>(keys.stream().map(old.columns()::get).toList());
        for (AggregateCall call : calls) {
            boolean picksValue = call.function() == AggregateFunction.ANY_VALUE;
            columns.add(picksValue ? old.columns().get(call.arguments().getFirst()) : () -> Spread.of(rows));
        }
        List<Integer> notNull = Algebra.range(keys.size()).stream()
                .filter(key -> old.facts().notNull().get(keys.get(key)))
                .toList();
        Facts facts = sets.size() > 1
                ? Facts.NONE
                : Facts.keyed(ImmutableBitSet.of(notNull), ImmutableBitSet.range(keys.size()), columns.size());
        return new Step(
                new AggregateNode(input.node(), keys, sets, calls, rows),
                new Estimate(rows, unfiltered, columns, facts),
                List.of(input));
    }

    static Step window(Step input, List<Integer> partition, List<SortKey> order, List<WindowCall> calls) {
        Estimate old = input.estimate();
        Supplier<Spread> result = () -> Spread.of(old.rows() / old.groups(partition));
        List<Supplier<Spread>> columns = Conditions.concat(old.columns(), Collections.nCopies(calls.size(), result));
        return new Step(
                new WindowNode(input.node(), partition, order, calls),
                new Estimate(old.rows(), old.unfilteredRows(), columns, old.facts()),
                List.of(input));
    }

    static Step sort(Step input, List<SortKey> keys, @Nullable Expression offset, @Nullable Expression limit) {
        double rows = limit instanceof Expression.Literal literal && literal.value() instanceof Long most
                ? Math.min(most, input.rows())
                : input.rows();
        PlanNode node = keys.isEmpty() ? input.node() : new SortNode(input.node(), keys);
        if (limit != null && !keys.isEmpty()) {
            node = new TopNNode(input.node(), keys, offset, limit, rows);
        } else if (limit != null || offset != null) {
            node = new LimitNode(node, offset, limit, rows);
        }
        return new Step(node, input.estimate().withRows(rows), List.of(input));
    }

    static Step unionAll(List<Step> inputs) {
        PlanNode node = new UnionAllNode(inputs.stream().map(Step::node).toList());
        List<Supplier<Spread>> columns = Algebra.range(inputs.getFirst().width()).stream()
                .map(index -> Estimate.lazily(() -> Spread.of(inputs.stream()
                        .mapToDouble(input -> input.estimate().column(index).distinct())
                        .sum())))
                .toList();
        return new Step(node, new Estimate(node.estimatedRows(), node.estimatedRows(), columns, Facts.NONE), inputs);
    }
}
