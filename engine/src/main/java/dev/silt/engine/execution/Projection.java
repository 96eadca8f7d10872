package dev.silt.engine.execution;

import dev.silt.engine.expression.ColumnSource;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Computes each column of a projection when it is first read. One that contains another reuses its result. */
final class Projection {
    private final List<DataType> types;
    private final EvaluationContext context;
    /** Inputs from this index on stand for the projection's own columns. */
    private final int ownColumns;

    private final Expression[] expressions;
    private final BitSet inputs = new BitSet();

    Projection(List<Expression> bound, BitSet needed, EvaluationContext context) {
        this.context = context;
        types = bound.stream().map(Expression::type).toList();
        expressions = bound.toArray(Expression[]::new);
        needed.stream().forEach(column -> inputs.or(Expressions.inputs(expressions[column])));
        ownColumns = inputs.length();
        Map<Expression, Expression> computed = new HashMap<>();
        needed.stream()
                .filter(column -> isWorthSharing(expressions[column]))
                .forEach(column -> computed.putIfAbsent(
                        expressions[column], new Expression.Input(ownColumns + column, types.get(column))));
        if (computed.size() > 1) {
            needed.stream()
                    .forEach(column -> expressions[column] =
                            Expressions.mapChildren(expressions[column], child -> reuse(child, computed)));
        }
    }

    /** The column of the input that an expression merely passes on, or -1. */
    static int sourceOf(Expression expression) {
        if (expression instanceof Expression.Cast cast
                && Casts.isIdentity(cast.operand().type(), cast.type())) {
            return sourceOf(cast.operand());
        }
        return expression instanceof Expression.Input input ? input.index() : -1;
    }

    private static boolean isWorthSharing(Expression expression) {
        return sourceOf(expression) < 0
                && !Expressions.inputs(expression).isEmpty()
                && !Expressions.isVolatile(expression);
    }

    private static Expression reuse(Expression expression, Map<Expression, Expression> computed) {
        Expression known = computed.get(expression);
        return known != null ? known : Expressions.mapChildren(expression, child -> reuse(child, computed));
    }

    BitSet inputs() {
        return inputs;
    }

    Operator open(Operator next) {
        Projected projected = new Projected();
        return new Relay(next) {
            @Override
            public void push(Chunk chunk) {
                projected.input = chunk;
                projected.begin(chunk.selection());
                emit(projected);
            }
        };
    }

    private final class Projected extends LazyChunk {
        private final @Nullable Evaluator[] evaluators = new Evaluator[expressions.length];
        private Chunk input = this;
        private final ColumnSource source =
                index -> index < ownColumns ? input.column(index) : column(index - ownColumns);

        Projected() {
            super(types);
        }

        @Override
        protected ValueVector load(int index) {
            if (expressions[index] instanceof Expression.Input column) {
                return input.column(column.index());
            }
            Evaluator evaluator = evaluators[index];
            if (evaluator == null) {
                evaluator = new Evaluator(List.of(expressions[index]), context);
                evaluators[index] = evaluator;
            }
            return evaluator.evaluate(source, selection())[0];
        }
    }
}
