package dev.silt.engine.expression;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Computes expressions over batches, for one worker. What they have in common is computed once. */
public final class Evaluator {
    private final Program program;
    private final ProgramNode[] roots;
    private final ValueVector[] results;

    public Evaluator(List<Expression> expressions, EvaluationContext context) {
        program = new Program(context);
        roots = program.addAll(expressions.stream()
                .map(expression -> ConstantFolder.fold(expression, context))
                .toList());
        results = new ValueVector[roots.length];
    }

    /** The value of an expression that reads no column. Unlike folding, this raises its errors. */
    public static Literal constant(Expression expression, EvaluationContext context) {
        return Literal.read(expression.type(), evaluateOnce(ConstantFolder.fold(expression, context), context), 0);
    }

    /**
     * A vector for each expression, with the source's row numbers and defined for the selected rows. The array and the
     * vectors, which may be the source's own, are valid until the next call.
     */
    public ValueVector[] evaluate(ColumnSource source, Selection selection) {
        program.run(source, selection);
        ProgramNode.collect(roots, results);
        return results;
    }

    static ValueVector evaluateOnce(Expression expression, EvaluationContext context) {
        Selection oneRow = new Selection();
        oneRow.selectAll(1);
        ColumnSource none = _ -> {
            throw new SiltException(ErrorCode.INVALID_QUERY, "a constant is needed here, not a column");
        };
        return new Program(context).toBranch(expression).evaluate(none, oneRow);
    }
}
