package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** LIMIT and OFFSET, from integer expressions without columns. A NULL value counts as an absent one. */
public record LimitNode(
        PlanNode input,
        @Nullable Expression offset,
        @Nullable Expression limit,
        double estimatedRows) implements PlanNode {
    @Override
    public List<DataType> types() {
        return input.types();
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }
}
