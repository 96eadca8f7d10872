package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;

/** Rows that are written out, as expressions without columns. A row may have no values at all. */
public record ValuesNode(List<DataType> types, List<List<Expression>> rows) implements PlanNode {
    public ValuesNode {
        types = List.copyOf(types);
        rows = rows.stream().map(List::copyOf).toList();
    }

    @Override
    public double estimatedRows() {
        return rows.size();
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of();
    }
}
