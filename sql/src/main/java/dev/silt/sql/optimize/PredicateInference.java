package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.Rex;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexInputRef;

/** Adds conditions that follow from others to the inputs of joins, from where pushdown takes them to the scans. */
final class PredicateInference {
    /** A relation, and tests of single columns against constants that all its rows pass. */
    private record Known(RelNode rel, Set<Expression> facts) {}

    private final boolean splitsDisjunctions;
    private final Cancellation cancellation;

    PredicateInference(boolean splitsDisjunctions, Cancellation cancellation) {
        this.cancellation = cancellation;
        this.splitsDisjunctions = splitsDisjunctions;
    }

    /** Returns the same object if nothing follows. */
    RelNode apply(RelNode rel) {
        return infer(rel).rel();
    }

    private Known infer(RelNode rel) {
        cancellation.check();
        if (rel instanceof BiRel) {
            return join(rel);
        } else if (!(rel instanceof SingleRel)) {
            return new Known(Algebra.mapInputs(rel, this::apply), Set.of());
        }
        Known input = infer(rel.getInput(0));
        Set<Expression> facts = new LinkedHashSet<>();
        switch (rel) {
            case Filter filter -> {
                facts.addAll(input.facts());
                Rex.conjuncts(filter.getCondition()).stream()
                        .filter(each -> column(each) >= 0)
                        .forEach(facts::add);
            }
            case Project project -> {
                for (int index = 0; index < project.getProjects().size(); index++) {
                    if (project.getProjects().get(index) instanceof RexInputRef reference) {
                        facts.addAll(moved(input.facts(), reference.getIndex(), Algebra.column(rel, index)));
                    }
                }
            }
            case Aggregate aggregate -> {
                if (aggregate.getGroupSets().size() == 1) {
                    input.facts().stream()
                            .filter(fact -> column(fact) < aggregate.getGroupCount())
                            .forEach(facts::add);
                }
            }
            default -> facts.addAll(input.facts());
        }
        return new Known(Algebra.mapInputs(rel, _ -> input.rel()), facts);
    }

    private Known join(RelNode rel) {
        JoinParts join = JoinParts.of(rel);
        int width = join.leftWidth();
        Known left = infer(join.left());
        Known right = infer(join.right());
        Set<Expression> known = new LinkedHashSet<>(left.facts());
        right.facts().forEach(fact -> known.add(Conditions.shift(fact, width)));
        Set<Expression> derived = new LinkedHashSet<>();
        for (Expression condition : join.conditions()) {
            Equality equality = Equality.across(condition, width);
            if (equality != null
                    && equality.left() instanceof Expression.Input first
                    && equality.right() instanceof Expression.Input second) {
                derived.addAll(moved(known, first.index(), second));
                derived.addAll(moved(known, second.index(), first));
            } else if (splitsDisjunctions && condition instanceof Expression.Or or) {
                split(or, join.left(), 0, derived);
                split(or, join.right(), width, derived);
            }
        }
        derived.removeAll(known);
        boolean dropsLeft = join.type() == JoinType.INNER || join.type() == JoinType.SEMI;
        List<Expression> onLeft = derived.stream()
                .filter(each -> dropsLeft && Conditions.readsOnly(each, 0, width))
                .toList();
        List<Expression> onRight = derived.stream()
                .filter(each -> join.type() != JoinType.FULL && Conditions.readsOnly(each, width, Integer.MAX_VALUE))
                .toList();
        List<RelNode> inputs = List.of(
                Algebra.filter(left.rel(), onLeft), Algebra.filter(right.rel(), Conditions.shift(onRight, -width)));
        known.addAll(onLeft);
        known.addAll(onRight);
        int surviving = join.type() == JoinType.INNER ? Integer.MAX_VALUE : join.type() == JoinType.FULL ? 0 : width;
        known.removeIf(fact -> column(fact) < 0 || column(fact) >= surviving);
        return new Known(inputs.equals(rel.getInputs()) ? rel : rel.copy(rel.getTraitSet(), inputs), known);
    }

    /** For each table of a side, what every branch of the OR demands of that table alone. */
    private static void split(Expression.Or or, RelNode side, int offset, Set<Expression> derived) {
        if (side instanceof Join join && join.getJoinType() == JoinRelType.INNER) {
            split(or, join.getLeft(), offset, derived);
            split(or, join.getRight(), offset + Algebra.width(join.getLeft()), derived);
            return;
        }
        List<Expression> branches = or.operands().stream()
                .map(branch -> Expressions.and(Expressions.conjuncts(branch).stream()
                        .filter(each -> Conditions.readsOnly(each, offset, offset + Algebra.width(side)))
                        .filter(each -> !Expressions.mayFail(each) && !Expressions.isVolatile(each))
                        .toList()))
                .distinct()
                .toList();
        if (!branches.contains(Expression.TRUE)) {
            derived.addAll(Conditions.normalize(List.of(Expressions.or(branches))));
        }
    }

    private static List<Expression> moved(Set<Expression> facts, int from, Expression.Input to) {
        return facts.stream()
                .filter(fact -> column(fact) == from)
                .filter(fact -> subject(fact).type().kind() == to.type().kind()
                        || (subject(fact).type().isInteger() && to.type().isInteger()))
                .map(fact -> Expressions.replaceInputs(fact, _ -> to))
                .toList();
    }

    private static Expression subject(Expression fact) {
        return Expressions.children(fact).getFirst();
    }

    /** The column that a condition compares with constants, or -1 if it is not of that form. */
    private static int column(Expression condition) {
        if (!(condition instanceof Expression.Comparison) && !(condition instanceof Expression.InList)) {
            return -1;
        }
        List<Expression> operands = Expressions.children(condition);
        return operands.getFirst() instanceof Expression.Input input
                        && operands.stream()
                                .skip(1)
                                .noneMatch(each -> Conditions.readsColumns(each) || Expressions.isVolatile(each))
                ? input.index()
                : -1;
    }
}
