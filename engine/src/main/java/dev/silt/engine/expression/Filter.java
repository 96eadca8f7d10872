package dev.silt.engine.expression;

import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.vector.Selection;

/** Applies a condition to batches, for one worker. */
public final class Filter {
    private final RowPredicate predicate;

    public Filter(Expression condition, EvaluationContext context) {
        predicate = new PredicateCompiler(new Program(context)).compile(ConstantFolder.fold(condition, context), true);
    }

    /**
     * Keeps the rows for which the condition is true. The selection shrinks conjunct by conjunct, and a column is first
     * asked for when a conjunct needs it.
     */
    public void apply(ColumnSource source, Selection selection) {
        if (!selection.isEmpty()) {
            predicate.narrow(source, selection);
        }
    }
}
