package dev.silt.engine.execution;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.EvaluationContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** A filter above keeps no row in which this integer column exceeds this value. */
record Ceiling(int column, long value) {
    static List<Ceiling> of(Expression condition, EvaluationContext context) {
        List<Ceiling> ceilings = new ArrayList<>();
        for (Expression conjunct : Expressions.conjuncts(ConstantFolder.fold(condition, context))) {
            if (conjunct instanceof Expression.Comparison comparison) {
                add(comparison, comparison.left(), comparison.right(), 1, ceilings);
                add(comparison, comparison.right(), comparison.left(), -1, ceilings);
            }
        }
        return ceilings;
    }

    /** {@code above} is the comparison's order of its operands when the column is the greater. */
    private static void add(
            Expression.Comparison comparison, Expression column, Expression bound, int above, List<Ceiling> ceilings) {
        if (Projection.sourceOf(column) >= 0
                && bound instanceof Expression.Literal literal
                && literal.value() instanceof Long value
                && !comparison.comparator().holds(above)) {
            ceilings.add(new Ceiling(Projection.sourceOf(column), value));
        }
    }

    /** The ceilings on the input's columns that they map to, less those that map to -1. */
    static List<Ceiling> through(List<Ceiling> ceilings, IntUnaryOperator inputColumn) {
        return ceilings.stream()
                .map(ceiling -> new Ceiling(inputColumn.applyAsInt(ceiling.column), ceiling.value))
                .filter(ceiling -> ceiling.column >= 0)
                .toList();
    }
}
