package dev.silt.sql.optimize;

import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.WindowRel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.util.ImmutableBitSet;

/** Turns Calcite's algebra into the engine's plan, choosing join orders and aggregation strategies on the way. */
final class Lowering {
    private final Steps steps;
    private final Set<Rewrite> disabled;
    private final Cancellation cancellation;
    private final Function<PlanNode, Step> leaves;

    Lowering(Steps steps, Set<Rewrite> disabled, Cancellation cancellation, Function<PlanNode, Step> leaves) {
        this.cancellation = cancellation;
        this.steps = steps;
        this.disabled = disabled;
        this.leaves = leaves;
    }

    Step lower(RelNode rel) {
        cancellation.check();
        if (JoinGraph.canHold(rel)) {
            return joins(rel);
        }
        return switch (rel) {
            case LeafRel leaf -> leaves.apply(leaf.node());
            case Filter filter ->
                Steps.filter(lower(filter.getInput()), Conditions.normalize(Rex.conjuncts(filter.getCondition())));
            case Project project -> Steps.project(lower(project.getInput()), Rex.expressions(project.getProjects()));
            case Aggregate aggregate -> aggregate(aggregate);
            case WindowRel window ->
                Steps.window(lower(window.getInput()), window.partition(), window.order(), window.calls());
            case Sort sort ->
                Steps.sort(lower(sort.getInput()), Algebra.keys(sort), Algebra.offset(sort), Algebra.limit(sort));
            case Union union ->
                Steps.unionAll(union.getInputs().stream().map(this::lower).toList());
            default -> {
                JoinParts join = JoinParts.of(rel);
                yield new JoinStep(
                                join.type(),
                                lower(join.left()),
                                lower(join.right()),
                                join.conditions(),
                                join.membership())
                        .build();
            }
        };
    }

    private Step joins(RelNode rel) {
        JoinGraph graph = new JoinGraph(rel, this::lower);
        JoinCosts costs = new JoinCosts(graph, !disabled.contains(Rewrite.AGGREGATE_RESTRICTION));
        JoinTree tree = disabled.contains(Rewrite.JOIN_ORDER)
                ? JoinOrder.asWritten(costs)
                : JoinOrder.cheapest(costs, cancellation);
        return new JoinAssembly(graph, steps).assemble(tree);
    }

    private Step aggregate(Aggregate aggregate) {
        Step input = lower(aggregate.getInput());
        List<Integer> keys = aggregate.getGroupSet().asList();
        List<AggregateCall> calls = Algebra.calls(aggregate);
        if (aggregate.getGroupSets().size() > 1
                || calls.stream().anyMatch(call -> call.function() == AggregateFunction.GROUPING)) {
            return Steps.aggregate(input, keys, Algebra.groupingSets(aggregate), calls);
        }
        Step staged =
                disabled.contains(Rewrite.STAGED_AGGREGATION) ? null : StagedAggregation.tryOn(input, keys, calls);
        if (staged != null) {
            return staged;
        }
        List<Integer> needed = disabled.contains(Rewrite.GROUP_KEY_REDUCTION) ? keys : independentKeys(input, keys);
        List<AggregateCall> extended = new ArrayList<>(calls);
        List<Integer> positions = new ArrayList<>();
        for (int key : keys) {
            positions.add(needed.contains(key) ? needed.indexOf(key) : needed.size() + extended.size());
            if (!needed.contains(key)) {
                extended.add(AggregateCall.of(AggregateFunction.ANY_VALUE, key));
            }
        }
        Algebra.range(calls.size()).forEach(call -> positions.add(needed.size() + call));
        Step eager =
                disabled.contains(Rewrite.EAGER_AGGREGATION) ? null : EagerAggregation.tryOn(input, needed, extended);
        Step grouped = eager != null ? eager : Steps.aggregate(input, needed, List.of(needed), extended);
        return Steps.project(
                grouped, positions.stream().map(grouped.columns()::get).toList());
    }

    /** The keys without those that the rest determine. Text is tried first, since it is the dearest to hash. */
    private static List<Integer> independentKeys(Step input, List<Integer> keys) {
        List<DataType> types = input.node().types();
        List<Integer> kept = new ArrayList<>(keys);
        List<Integer> candidates = new ArrayList<>(keys.reversed());
        candidates.sort(Comparator.comparing(key -> types.get(key).layout() != Layout.BYTES));
        for (Integer key : candidates) {
            if (kept.size() > 1
                    && input.facts()
                            .closure(ImmutableBitSet.of(kept).clear(key))
                            .get(key)) {
                kept.remove(key);
            }
        }
        return kept;
    }
}
