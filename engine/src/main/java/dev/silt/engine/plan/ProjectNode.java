package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;

/** One column for each expression. */
public record ProjectNode(PlanNode input, List<Expression> expressions) implements PlanNode {
    public ProjectNode {
        expressions = List.copyOf(expressions);
    }

    @Override
    public List<DataType> types() {
        return expressions.stream().map(Expression::type).toList();
    }

    @Override
    public double estimatedRows() {
        return input.estimatedRows();
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }
}
