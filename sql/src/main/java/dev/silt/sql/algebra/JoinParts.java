package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.JoinType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalJoin;

/**
 * Any join, in the engine's terms. Expressions read the left columns followed by the right ones.
 *
 * @param membership the equalities of IN, each with the left value first, for which a NULL makes the match unknown
 */
public record JoinParts(
        JoinType type, RelNode left, RelNode right, List<Expression> conditions, List<Expression> membership) {
    public JoinParts(JoinType type, RelNode left, RelNode right, List<Expression> conditions) {
        this(type, left, right, conditions, List.of());
    }

    /** Takes a {@link Join} or a {@link SubqueryJoin}. */
    public static JoinParts of(RelNode rel) {
        if (rel instanceof Join join) {
            JoinType type = JoinType.valueOf(join.getJoinType().name());
            return new JoinParts(type, join.getLeft(), join.getRight(), Rex.conjuncts(join.getCondition()));
        }
        return ((SubqueryJoin) rel).parts();
    }

    public JoinParts withInputs(RelNode newLeft, RelNode newRight) {
        return new JoinParts(type, newLeft, newRight, conditions, membership);
    }

    public int leftWidth() {
        return Algebra.width(left);
    }

    public RelNode build() {
        if (type != JoinType.SINGLE && type != JoinType.MARK && membership.isEmpty()) {
            return LogicalJoin.create(
                    left,
                    right,
                    List.of(),
                    Rex.condition(Conditions.normalize(conditions)),
                    Set.of(),
                    JoinRelType.valueOf(type.name()));
        }
        int width = leftWidth();
        List<Expression> onRight = new ArrayList<>();
        List<Expression> onBoth = new ArrayList<>();
        for (Expression condition : Conditions.normalize(conditions)) {
            if (Expressions.inputs(condition).nextSetBit(0) >= width) {
                onRight.add(Conditions.shift(condition, -width));
            } else {
                onBoth.add(condition);
            }
        }
        return new SubqueryJoin(new JoinParts(type, left, Algebra.filter(right, onRight), onBoth, membership));
    }
}
