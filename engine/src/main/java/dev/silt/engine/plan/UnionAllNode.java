package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/** The rows of all inputs, whose columns have the same layouts and scales. */
public record UnionAllNode(List<PlanNode> inputs) implements PlanNode {
    public UnionAllNode {
        inputs = List.copyOf(inputs);
    }

    @Override
    public List<DataType> types() {
        return inputs.getFirst().types();
    }

    @Override
    public double estimatedRows() {
        return inputs.stream().mapToDouble(PlanNode::estimatedRows).sum();
    }
}
