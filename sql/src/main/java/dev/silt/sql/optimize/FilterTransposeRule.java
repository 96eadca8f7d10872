package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.SubqueryJoin;
import dev.silt.sql.algebra.Trees;
import dev.silt.sql.algebra.WindowRel;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.util.ImmutableBitSet;

/** Moves conditions below a window (on its partitions), a sort without a limit, or a subquery's join (on its left). */
final class FilterTransposeRule extends RelOptRule {
    @SuppressWarnings(
            "deprecation") // The alternative needs generated configuration classes for a rule without options.
    FilterTransposeRule() {
        super(operand(Filter.class, operand(RelNode.class, any())));
    }

    @Override
    public void onMatch(RelOptRuleCall call) {
        Filter filter = call.rel(0);
        RelNode below = call.rel(1);
        ImmutableBitSet passing = switch (below) {
            case WindowRel window -> ImmutableBitSet.of(window.partition());
            case Sort sort when sort.offset == null && sort.fetch == null -> ImmutableBitSet.range(Algebra.width(sort));
            case SubqueryJoin join -> ImmutableBitSet.range(Algebra.width(join.getLeft()));
            default -> null;
        };
        if (passing == null || Trees.isVolatile(filter)) {
            return;
        }
        List<Expression> moved = new ArrayList<>();
        List<Expression> kept = new ArrayList<>();
        for (Expression condition : Rex.conjuncts(filter.getCondition())) {
            boolean guarded = !kept.isEmpty() && Expressions.mayFail(condition);
            boolean passes = passing.contains(ImmutableBitSet.fromBitSet(Expressions.inputs(condition)));
            (passes && !guarded ? moved : kept).add(condition);
        }
        if (!moved.isEmpty()) {
            List<RelNode> inputs = new ArrayList<>(below.getInputs());
            inputs.set(0, Algebra.filter(inputs.getFirst(), moved));
            call.transformTo(Algebra.filter(below.copy(below.getTraitSet(), inputs), kept));
        }
    }
}
