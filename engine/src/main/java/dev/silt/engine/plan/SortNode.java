package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/** All rows, in order. */
public record SortNode(PlanNode input, List<SortKey> keys) implements PlanNode {
    public SortNode {
        keys = List.copyOf(keys);
    }

    @Override
    public List<DataType> types() {
        return input.types();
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
