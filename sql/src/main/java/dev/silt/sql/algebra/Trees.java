package dev.silt.sql.algebra;

import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.type.Layout;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rex.RexUtil;

/** Questions about a relation and all that it reads. */
public final class Trees {
    private static final Set<AggregateFunction> ORDER_DEPENDENT = EnumSet.of(
            AggregateFunction.ANY_VALUE,
            AggregateFunction.STRING_AGG,
            AggregateFunction.ARG_MIN,
            AggregateFunction.ARG_MAX);

    private Trees() {}

    /** Each node once, however often it is used, without those that are skipped or lie only below them. */
    public static List<RelNode> nodes(RelNode root, Predicate<RelNode> skipped) {
        Set<RelNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<RelNode> nodes = new ArrayList<>();
        List<RelNode> pending = new ArrayList<>(List.of(root));
        while (!pending.isEmpty()) {
            RelNode node = pending.removeLast();
            if (!skipped.test(node) && seen.add(node)) {
                nodes.add(node);
                pending.addAll(node.getInputs());
            }
        }
        return nodes;
    }

    /** Whether two runs might give different rows, in which case all uses must see the same run. */
    public static boolean mayVary(RelNode rel) {
        return nodes(rel, _ -> false).stream().anyMatch(node -> switch (node) {
            case Sort _, WindowRel _ -> true;
            case LeafRel leaf -> leaf.node() instanceof ExternalNode;
            case Aggregate aggregate ->
                Algebra.types(aggregate).stream().anyMatch(type -> type.layout() == Layout.FLOAT64)
                        || Algebra.calls(aggregate).stream()
                                .anyMatch(call -> ORDER_DEPENDENT.contains(call.function()));
            default -> isVolatile(node);
        });
    }

    /** Whether the node itself computes something that differs from call to call. */
    public static boolean isVolatile(RelNode rel) {
        return switch (rel) {
            case Filter filter -> !RexUtil.isDeterministic(filter.getCondition());
            case Project project -> !project.getProjects().stream().allMatch(RexUtil::isDeterministic);
            default -> false;
        };
    }
}
