package dev.silt.sql.optimize;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * A join of two steps, whose conditions are yet to be sorted into hash keys and a residual. Expressions read the left
 * columns followed by the right ones.
 *
 * @param membership see {@link JoinParts}
 */
record JoinStep(JoinType type, Step left, Step right, List<Expression> conditions, List<Expression> membership) {
    /** Holding the side whose rows are kept costs a second pass over it. */
    private static final double PRESERVED_BUILD_PENALTY = 1.5;

    JoinStep {
        if (type == JoinType.RIGHT) {
            throw new IllegalArgumentException("a right join must be turned into a left one before it is planned");
        }
    }

    /** Both sides' columns in one estimate, to judge conditions by. */
    Estimate pairs() {
        return new Estimate(
                left.rows() * right.rows(),
                left.estimate().unfilteredRows() * right.estimate().unfilteredRows(),
                Conditions.concat(left.estimate().columns(), right.estimate().columns()),
                Facts.NONE);
    }

    /** Builds a join that is not reordered, and so estimates its own rows. */
    Step build() {
        double matches = Selectivity.filter(pairs(), conditions).rows();
        return build(type == JoinType.FULL ? Math.max(matches, Math.max(left.rows(), right.rows())) : left.rows());
    }

    Step build(double rows) {
        int width = left.width();
        if (type == JoinType.INNER && (isOneEmptyRow(left) || isOneEmptyRow(right))) {
            return Steps.filter(isOneEmptyRow(left) ? right : left, conditions);
        }
        ProjectionBuilder leftColumns = new ProjectionBuilder(left.columns());
        ProjectionBuilder rightColumns = new ProjectionBuilder(right.columns());
        List<JoinKey> keys = new ArrayList<>();
        List<Expression> residual = new ArrayList<>();
        for (Expression condition : membership) {
            Equality equality = requireNonNull(Equality.of(condition));
            int leftKey = leftColumns.add(equality.left());
            int rightKey = rightColumns.add(Conditions.shift(equality.right(), -width));
            boolean neverNull = left.facts().notNull().get(leftKey)
                    && right.facts().notNull().get(rightKey);
            keys.add(new JoinKey(
                    leftKey, rightKey, neverNull ? JoinKey.Comparison.EQUAL : JoinKey.Comparison.NULL_AWARE));
        }
        for (Expression condition : conditions) {
            Equality equality = Equality.across(condition, width);
            if (equality == null) {
                residual.add(condition);
                continue;
            }
            int leftKey = leftColumns.add(equality.left());
            int rightKey = rightColumns.add(Conditions.shift(equality.right(), -width));
            boolean nullsMatch = equality.nullSafe()
                    && !left.facts().notNull().get(leftKey)
                    && !right.facts().notNull().get(rightKey);
            keys.add(new JoinKey(
                    leftKey, rightKey, nullsMatch ? JoinKey.Comparison.NULL_SAFE : JoinKey.Comparison.EQUAL));
        }
        int added = leftColumns.columns().size() - width;
        residual.replaceAll(each -> Expressions.remap(each, index -> index < width ? index : index + added));
        Step joined = of(
                type,
                Steps.project(left, leftColumns.columns()),
                Steps.project(right, rightColumns.columns()),
                keys.stream().distinct().toList(),
                residual.isEmpty() ? null : Expressions.and(residual),
                rows);
        List<Expression> columns = joined.columns();
        int rest = type.hasRightColumns() ? right.width() : type == JoinType.MARK ? 1 : 0;
        return Steps.project(
                joined,
                Conditions.concat(columns.subList(0, width), columns.subList(width + added, width + added + rest)));
    }

    static Step of(
            JoinType wanted, Step left, Step right, List<JoinKey> keys, @Nullable Expression residual, double rows) {
        boolean oneMatch = right.facts()
                .isUnique(ImmutableBitSet.of(keys.stream().map(JoinKey::right).toList()));
        JoinType type = wanted == JoinType.SINGLE && oneMatch ? JoinType.LEFT : wanted;
        boolean symmetric = type == JoinType.INNER || type == JoinType.FULL;
        boolean buildsLeft = left.rows() * (symmetric ? 1 : PRESERVED_BUILD_PENALTY) < right.rows();
        JoinNode node = new JoinNode(
                type,
                left.node(),
                right.node(),
                keys,
                residual,
                buildsLeft ? JoinNode.Side.LEFT : JoinNode.Side.RIGHT,
                rows);
        List<Supplier<Spread>> columns = new ArrayList<>(left.estimate().columns());
        if (type.hasRightColumns()) {
            columns.addAll(right.estimate().columns());
        } else if (type == JoinType.MARK) {
            columns.add(() -> Spread.of(2));
        }
        double unfiltered = Math.max(
                left.estimate().unfilteredRows(),
                type.hasRightColumns() ? right.estimate().unfilteredRows() : 0);
        Facts facts = left.facts().join(type, right.facts(), left.width(), keys);
        return new Step(node, new Estimate(rows, unfiltered, columns, facts), List.of(left, right));
    }

    private static boolean isOneEmptyRow(Step step) {
        return step.width() == 0
                && step.node() instanceof ValuesNode values
                && values.rows().size() == 1;
    }
}
