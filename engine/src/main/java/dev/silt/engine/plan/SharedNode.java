package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/** A subplan that runs once, however many nodes of a plan carry its id. */
public record SharedNode(int id, PlanNode input) implements PlanNode {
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
