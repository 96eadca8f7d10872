package dev.silt.sql.unnest;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Forms;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.LeafRel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Project;

/** Joins a subquery to the relation that it belongs to, so that no plan ever runs one row by row. */
public final class Subqueries {
    /** A relation that starts with the outer one's columns, and the subquery's values (or its mark) in it. */
    public record Attached(RelNode rel, List<Expression> values) {}

    private final OuterRow outer;
    private final Decorrelator decorrelator;
    private final RelNode subquery;
    private final List<Expression> guards;
    private final int width;

    /**
     * Prepares the join.
     *
     * @param correlation for each parameter of the subquery, its value in the outer relation
     */
    public Subqueries(
            Algebra algebra,
            RelNode outerRel,
            RelNode subquery,
            Map<Integer, Expression> correlation,
            SubqueryBranch branch) {
        this.guards = branch.guards();
        List<RelNode> failing = Guarding.failingParts(subquery, branch);
        Map<Integer, Expression> values = new LinkedHashMap<>(correlation);
        if (!failing.isEmpty()) {
            values.put(branch.parameter(), Expressions.and(guards));
        }
        this.outer = new OuterRow(algebra, outerRel, values, guards);
        this.decorrelator = new Decorrelator(algebra, outer);
        this.subquery = decorrelator.widenGates(
                failing.isEmpty() ? subquery : new Guarding(algebra, outer, branch, failing).apply(subquery));
        this.width = Algebra.width(outerRel);
    }

    /** A SINGLE join for a scalar subquery, or an INNER or LEFT one for LATERAL. */
    public Attached values(JoinType type) {
        if (givesOneRow(subquery) && !outer.isReadBy(subquery)) {
            RelNode joined = Algebra.join(JoinType.INNER, outer.rel(), subquery, List.of());
            return new Attached(joined, Conditions.shift(Algebra.columns(subquery), width));
        }
        Unnested inner = decorrelator.unnest(subquery);
        if (!inner.total() && type != JoinType.INNER) {
            inner = nullWithoutMatch(inner);
        }
        RelNode joined = Algebra.join(
                inner.total() ? JoinType.LEFT : type,
                outer.rel(),
                inner.rel(),
                Conditions.concat(inner.total() ? List.of() : guards, aboveJoin(inner.conditions())));
        return new Attached(joined, aboveJoin(inner.outputs()));
    }

    /**
     * A SEMI, ANTI or MARK join for EXISTS, or for IN where there are operands.
     *
     * @param operands values of the outer relation, to compare with the subquery's columns
     */
    public Attached test(JoinType type, List<Expression> operands) {
        Unnested inner = decorrelator.rows(subquery);
        if (!operands.isEmpty()) {
            inner = decorrelator.materialize(inner);
        }
        List<Expression> conditions = aboveJoin(inner.conditions());
        List<Expression> membership = new ArrayList<>();
        for (int index = 0; index < operands.size(); index++) {
            Expression item = Conditions.shift(inner.outputs().get(index), width);
            membership.add(Forms.compare(Comparator.EQUAL, operands.get(index), item));
        }
        RelNode joined = type == JoinType.SEMI
                ? Algebra.join(type, outer.rel(), inner.rel(), Conditions.concat(membership, conditions))
                : new JoinParts(type, outer.rel(), inner.rel(), conditions, membership).build();
        return new Attached(joined, type == JoinType.MARK ? List.of(Algebra.lastColumn(joined)) : List.of());
    }

    /** Makes the outputs NULL for an outer row without a match, which an expression such as coalesce would not be. */
    private Unnested nullWithoutMatch(Unnested inner) {
        if (inner.outputs().stream().allMatch(Expression.Input.class::isInstance)) {
            return inner;
        }
        RelNode marked =
                Algebra.project(inner.rel(), Conditions.concat(Algebra.columns(inner.rel()), List.of(Expression.TRUE)));
        Expression matched = Algebra.lastColumn(marked);
        return new Unnested(
                marked,
                inner.conditions(),
                inner.outputs().stream()
                        .map(output -> output instanceof Expression.Input ? output : Conditions.onlyIf(matched, output))
                        .toList());
    }

    private List<Expression> aboveJoin(List<Expression> expressions) {
        return outer.onOuter(Conditions.shift(expressions, width));
    }

    private static boolean givesOneRow(RelNode rel) {
        return switch (rel) {
            case Project project -> givesOneRow(project.getInput());
            case Aggregate aggregate -> aggregate.getGroupCount() == 0;
            case LeafRel leaf ->
                leaf.node() instanceof ValuesNode values && values.rows().size() == 1;
            default -> false;
        };
    }
}
