package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;

/** Window calls that share a partitioning and an order. The output is the input's columns, then the calls. */
public record WindowNode(PlanNode input, List<Integer> partitionBy, List<SortKey> orderBy, List<WindowCall> calls)
        implements PlanNode {
    public WindowNode {
        partitionBy = List.copyOf(partitionBy);
        orderBy = List.copyOf(orderBy);
        calls = List.copyOf(calls);
    }

    @Override
    public List<DataType> types() {
        List<DataType> inputTypes = input.types();
        List<DataType> types = new ArrayList<>(inputTypes);
        calls.forEach(call -> types.add(call.type(inputTypes)));
        return types;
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
