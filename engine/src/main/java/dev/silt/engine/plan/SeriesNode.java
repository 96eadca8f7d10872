package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;

/**
 * generate_series, from expressions without columns. Either all three have one integer or decimal type, or the ends are
 * both TIMESTAMP or both TIMESTAMPTZ and the step is an INTERVAL.
 */
public record SeriesNode(Expression start, Expression stop, Expression step, double estimatedRows) implements PlanNode {
    @Override
    public List<DataType> types() {
        return List.of(start.type());
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of();
    }
}
