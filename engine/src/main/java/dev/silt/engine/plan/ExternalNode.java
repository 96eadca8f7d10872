package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/** Rows that the caller supplies under this name each time the plan runs, such as those of a system table. */
public record ExternalNode(String name, List<DataType> types, double estimatedRows) implements PlanNode {
    public ExternalNode {
        types = List.copyOf(types);
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of();
    }
}
