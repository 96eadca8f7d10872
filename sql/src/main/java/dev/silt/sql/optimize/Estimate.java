package dev.silt.sql.optimize;

import com.google.common.base.Suppliers;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Algebra;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * What the planner expects of a step's rows.
 *
 * @param unfilteredRows the rows that there would be without conditions
 * @param columns computed on demand, since most columns never matter to a plan
 */
record Estimate(double rows, double unfilteredRows, List<Supplier<Spread>> columns, Facts facts) {
    private static final double MOST_ROWS = 1e30;

    Estimate {
        rows = Math.clamp(rows, 1, MOST_ROWS);
        unfilteredRows = Math.clamp(unfilteredRows, rows, MOST_ROWS);
    }

    static Estimate of(Table table) {
        List<Column> stored = table.schema().storedColumns();
        List<Integer> notNull = Algebra.range(stored.size()).stream()
                .filter(index -> !stored.get(index).nullable())
                .toList();
        List<Integer> key =
                table.schema().keyColumns().stream().map(stored::indexOf).toList();
        return new Estimate(
                table.rowCount(),
                table.rowCount(),
                stored.stream()
                        .map(column -> lazily(() -> Spread.of(table, column)))
                        .toList(),
                Facts.keyed(ImmutableBitSet.of(notNull), ImmutableBitSet.of(key), stored.size()));
    }

    static Estimate unknown(PlanNode node) {
        double rows = node.estimatedRows();
        return new Estimate(rows, rows, Collections.nCopies(node.types().size(), () -> Spread.of(rows)), Facts.NONE);
    }

    static Supplier<Spread> lazily(Supplier<Spread> spread) {
        return Suppliers.memoize(spread::get);
    }

    Spread column(int index) {
        return columns.get(index).get();
    }

    Estimate withRows(double newRows) {
        return new Estimate(newRows, unfilteredRows, columns, facts);
    }

    Spread spread(Expression expression) {
        if (expression instanceof Expression.Input input) {
            return column(input.index());
        } else if (expression.type().kind() == TypeKind.BOOLEAN) {
            return Spread.of(2);
        } else if (expression instanceof Expression.Case choice) {
            return Spread.of(choice.branches().stream()
                            .mapToDouble(branch -> spread(branch.result()).distinct())
                            .sum()
                    + spread(choice.otherwise()).distinct());
        }
        double combinations = Expressions.inputs(expression).stream()
                .mapToDouble(index -> column(index).distinct())
                .reduce(1, (left, right) -> left * right);
        return Spread.of(Math.min(combinations, unfilteredRows));
    }

    /** How many groups these columns make. */
    double groups(Collection<Integer> keys) {
        if (facts.isUnique(ImmutableBitSet.of(keys))) {
            return rows;
        }
        double combinations =
                keys.stream().mapToDouble(key -> column(key).distinct()).reduce(1, (left, right) -> left * right);
        return Math.min(combinations, rows);
    }
}
