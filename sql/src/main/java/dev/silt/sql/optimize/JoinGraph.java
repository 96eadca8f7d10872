package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.SubqueryJoin;
import dev.silt.sql.algebra.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;

/**
 * A cluster of joins that may run in any order. Columns are numbered across all of its members, and sets of members are
 * bit masks.
 */
final class JoinGraph {
    /**
     * An input of the joins. One that is not INNER is the right side of a left, semi or anti join, and can join any set
     * that holds what its conditions read.
     */
    record Member(Step step, int offset, JoinType type, List<Expression> conditions, List<Expression> membership) {}

    /** A condition other than an equality of two columns, and the members that it reads. */
    record Link(Expression condition, long members) {}

    private static final int MAX_MEMBERS = 60;

    final List<Member> members = new ArrayList<>();
    final List<Link> links = new ArrayList<>();

    /** Sets of columns that are all equal, with at most one from each member. */
    final List<List<Expression.Input>> classes = new ArrayList<>();

    final List<Expression> outputs;

    private final Function<RelNode, Step> lower;
    private final List<Expression> conditions = new ArrayList<>();
    private final List<Integer> owners = new ArrayList<>();
    private int joinCount;

    JoinGraph(RelNode root, Function<RelNode, Step> lower) {
        this.lower = lower;
        outputs = flatten(root);
        Conditions.normalize(conditions).forEach(this::place);
        classes.replaceAll(this::onePerMember);
    }

    /** Whether the node is a join that can be reordered, or a filter or projection of one. */
    static boolean canHold(RelNode rel) {
        if (rel instanceof Filter || rel instanceof Project) {
            return !Trees.isVolatile(rel) && canHold(rel.getInput(0));
        }
        return rel instanceof Join join
                ? join.getJoinType() != JoinRelType.FULL
                : rel instanceof SubqueryJoin && JoinParts.of(rel).type() == JoinType.ANTI;
    }

    int owner(int column) {
        return owners.get(column);
    }

    long membersOf(List<Expression> expressions) {
        long mask = 0;
        for (Expression expression : expressions) {
            mask |= Expressions.inputs(expression).stream()
                    .mapToLong(column -> 1L << owner(column))
                    .reduce(0, (all, one) -> all | one);
        }
        return mask;
    }

    /** All members' columns in one estimate. */
    Estimate columns() {
        List<Supplier<Spread>> columns = new ArrayList<>();
        members.forEach(member -> columns.addAll(member.step().estimate().columns()));
        double most = members.stream()
                .mapToDouble(member -> member.step().estimate().unfilteredRows())
                .max()
                .orElse(1);
        return new Estimate(most, most, columns, Facts.NONE);
    }

    private List<Expression> flatten(RelNode rel) {
        if (!canHold(rel) || joinCount + 1 >= MAX_MEMBERS) {
            Step step = lower.apply(rel);
            List<Expression> columns = Conditions.shift(step.columns(), owners.size());
            add(new Member(step, owners.size(), JoinType.INNER, List.of(), List.of()));
            return columns;
        } else if (rel instanceof Project project) {
            return Conditions.inline(Rex.expressions(project.getProjects()), flatten(project.getInput()));
        } else if (rel instanceof Filter filter) {
            List<Expression> columns = flatten(filter.getInput());
            conditions.addAll(Conditions.inline(Rex.conjuncts(filter.getCondition()), columns));
            return columns;
        }
        joinCount++;
        JoinParts join = JoinParts.of(rel);
        List<Expression> left = flatten(join.left());
        if (join.type() == JoinType.INNER) {
            List<Expression> columns = Conditions.concat(left, flatten(join.right()));
            conditions.addAll(Conditions.inline(join.conditions(), columns));
            return columns;
        }
        Step right = lower.apply(join.right());
        List<Expression> columns = Conditions.concat(left, Conditions.shift(right.columns(), owners.size()));
        add(new Member(
                right,
                owners.size(),
                join.type(),
                Conditions.normalize(Conditions.inline(join.conditions(), columns)),
                Conditions.inline(join.membership(), columns)));
        return join.type().hasRightColumns() ? columns : left;
    }

    private void add(Member member) {
        owners.addAll(Collections.nCopies(member.step().width(), members.size()));
        members.add(member);
    }

    private void place(Expression condition) {
        // A condition without columns goes to the first member, which is always an inner one.
        long read = Math.max(1, membersOf(List.of(condition)));
        int first = Long.numberOfTrailingZeros(read);
        Equality equality = Equality.of(condition);
        if (Long.bitCount(read) == 1 && isInner(first)) {
            filter(first, condition);
        } else if (equality != null
                && !equality.nullSafe()
                && equality.left() instanceof Expression.Input left
                && equality.right() instanceof Expression.Input right
                && isInner(owner(left.index()))
                && isInner(owner(right.index()))) {
            Set<Expression.Input> merged = new LinkedHashSet<>(List.of(left, right));
            Predicate<List<Expression.Input>> touched = columns -> columns.contains(left) || columns.contains(right);
            classes.stream().filter(touched).forEach(merged::addAll);
            classes.removeIf(touched);
            classes.add(List.copyOf(merged));
        } else {
            links.add(new Link(condition, read));
        }
    }

    private List<Expression.Input> onePerMember(List<Expression.Input> columns) {
        Map<Integer, Expression.Input> firsts = new LinkedHashMap<>();
        for (Expression.Input column : columns) {
            Expression.Input first = firsts.putIfAbsent(owner(column.index()), column);
            if (first != null) {
                filter(owner(column.index()), new Equality(first, column, false).condition());
            }
        }
        return List.copyOf(firsts.values());
    }

    private void filter(int index, Expression condition) {
        Member member = members.get(index);
        Step filtered = Steps.filter(member.step(), List.of(Conditions.shift(condition, -member.offset())));
        members.set(index, new Member(filtered, member.offset(), JoinType.INNER, List.of(), List.of()));
    }

    boolean isInner(int member) {
        return members.get(member).type() == JoinType.INNER;
    }
}
