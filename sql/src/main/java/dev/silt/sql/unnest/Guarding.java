package dev.silt.sql.unnest;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.SharedRel;
import dev.silt.sql.algebra.Trees;
import dev.silt.sql.algebra.WindowRel;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a subquery from failing on behalf of outer rows that do not take its branch.
 *
 * <p>In its correlated parts, whatever may fail is made to depend on the guard, as one more outer value, and so runs only
 * after the join with the rows that take the branch. Its other parts are the same for all rows: there, each source of rows
 * passes a gate, which is open only if some row takes the branch. Neither costs a join its hash keys.
 */
final class Guarding {
    private static final Set<AggregateFunction> NEVER_FAILING = EnumSet.of(
            AggregateFunction.COUNT,
            AggregateFunction.APPROX_COUNT_DISTINCT,
            AggregateFunction.MIN,
            AggregateFunction.MAX,
            AggregateFunction.ANY_VALUE,
            AggregateFunction.GROUPING);

    private final Algebra algebra;
    private final OuterRow outer;
    private final Set<RelNode> withQueries;
    private final Expression taken;
    private final @Nullable RelNode gate;
    private final IdentityHashMap<RelNode, RelNode> rewritten = new IdentityHashMap<>();

    /** The outer row must have the branch's parameter among its values. */
    Guarding(Algebra algebra, OuterRow outer, SubqueryBranch branch, List<RelNode> failingParts) {
        this.algebra = algebra;
        this.outer = outer;
        withQueries = branch.withQueries();
        taken = new Expression.Parameter(branch.parameter(), DataType.BOOLEAN);
        gate = failingParts.stream().anyMatch(this::needsGate) ? outer.gate() : null;
    }

    /** The nodes that may fail, if the subquery stands in a conditional branch. */
    static List<RelNode> failingParts(RelNode subquery, SubqueryBranch branch) {
        return branch.guards().isEmpty()
                ? List.of()
                : Trees.nodes(subquery, branch.withQueries()::contains).stream()
                        .filter(node -> failsOnRows(node)
                                || OuterRow.expressions(node).stream().anyMatch(Expressions::mayFail))
                        .toList();
    }

    RelNode apply(RelNode rel) {
        RelNode known = rewritten.get(rel);
        if (known == null) {
            known = rewrite(rel);
            rewritten.put(rel, known);
        }
        return known;
    }

    private RelNode rewrite(RelNode rel) {
        if (rel instanceof LeafRel || withQueries.contains(rel)) {
            return gated(rel);
        } else if (rel instanceof SharedRel shared) {
            // A view may also be used outside the branch, and must stay whole there.
            RelNode input = apply(shared.getInput());
            return input.equals(shared.getInput()) ? rel : algebra.shareLike(shared, input);
        }
        RelNode copy = Algebra.mapInputs(rel, this::apply);
        if (outer.isReadBy(rel)) {
            return guarded(copy);
        }
        return rel instanceof Aggregate aggregate && aggregate.hasEmptyGroup() ? gated(copy) : copy;
    }

    /** No rule moves a condition that may fail below this filter, while the others still reach the scan. */
    private RelNode gated(RelNode rel) {
        if (gate == null) {
            return rel;
        }
        RelNode joined = Algebra.join(JoinType.SINGLE, rel, gate, List.of());
        return Algebra.project(Algebra.filter(joined, List.of(Algebra.lastColumn(joined))), Algebra.columns(rel));
    }

    private RelNode guarded(RelNode rel) {
        List<Expression> onlyTaken = failsOnRows(rel) ? List.of(taken) : List.of();
        return switch (rel) {
            case Filter filter -> Algebra.filter(filter.getInput(), conditions(Rex.conjuncts(filter.getCondition())));
            case Project project ->
                Algebra.project(
                        project.getInput(),
                        Rex.expressions(project.getProjects()).stream()
                                .map(this::value)
                                .toList());
            case BiRel node -> {
                JoinParts join = JoinParts.of(node);
                List<Expression> conditions = Conditions.concat(onlyTaken, conditions(join.conditions()));
                yield new JoinParts(join.type(), join.left(), join.right(), conditions, join.membership()).build();
            }
            default -> Algebra.mapInputs(rel, input -> Algebra.filter(input, onlyTaken));
        };
    }

    private List<Expression> conditions(List<Expression> conditions) {
        return conditions.stream()
                .map(condition -> {
                    Equality key = key(condition);
                    return key == null || !Expressions.mayFail(condition)
                            ? value(condition)
                            : new Equality(side(key.left()), side(key.right()), key.nullSafe()).condition();
                })
                .toList();
    }

    private Expression side(Expression side) {
        return outer.isReadBy(side) ? value(side) : side;
    }

    private Expression value(Expression value) {
        return Expressions.mayFail(value) ? Conditions.onlyIf(taken, value) : value;
    }

    private boolean needsGate(RelNode node) {
        return !outer.isReadBy(node)
                || (!(node instanceof Project)
                        && OuterRow.expressions(node).stream()
                                .map(Guarding::key)
                                .flatMap(key -> key == null ? Stream.empty() : Stream.of(key.left(), key.right()))
                                .anyMatch(side -> Expressions.mayFail(side) && !outer.isReadBy(side)));
    }

    /** The condition as an equality that a join might hash, or null. */
    private static @Nullable Equality key(Expression condition) {
        return Equality.between(condition, Guarding::varies, Guarding::varies);
    }

    private static boolean varies(Expression side) {
        return Conditions.contains(
                side, part -> part instanceof Expression.Input || part instanceof Expression.Parameter);
    }

    /** Whether the node may fail other than in an expression. */
    private static boolean failsOnRows(RelNode rel) {
        return switch (rel) {
            case Aggregate aggregate ->
                Algebra.calls(aggregate).stream().anyMatch(call -> mayFail(call, aggregate.getInput()));
            case WindowRel window ->
                window.calls().stream().anyMatch(call -> !Calls.inputs(call).isEmpty());
            case BiRel join -> JoinParts.of(join).type() == JoinType.SINGLE && !SharedRel.isGate(join.getRight());
            default -> false;
        };
    }

    /** Only the widest numbers overflow a sum; the fraction of a percentile is one too. */
    private static boolean mayFail(AggregateCall call, RelNode input) {
        return !NEVER_FAILING.contains(call.function())
                && call.arguments().stream()
                        .map(column -> Algebra.column(input, column).type().layout())
                        .anyMatch(layout -> layout == Layout.FLOAT64 || layout == Layout.INT128);
    }
}
