package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;

/** The rows for which a condition is true. */
public record FilterNode(PlanNode input, Expression condition, double estimatedRows) implements PlanNode {
    @Override
    public List<DataType> types() {
        return input.types();
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }
}
