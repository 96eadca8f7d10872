package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;

/**
 * Grouping. The output is the keys, then the calls.
 *
 * @param keys columns of the input
 * @param groupingSets each a subset of the keys, as columns of the input. A key outside a row's set is NULL there.
 */
public record AggregateNode(
        PlanNode input,
        List<Integer> keys,
        List<List<Integer>> groupingSets,
        List<AggregateCall> calls,
        double estimatedRows)
        implements PlanNode {
    public AggregateNode {
        keys = List.copyOf(keys);
        groupingSets = groupingSets.stream().map(List::copyOf).toList();
        calls = List.copyOf(calls);
    }

    /** A plain GROUP BY. Without keys it gives exactly one row. */
    public AggregateNode(PlanNode input, List<Integer> keys, List<AggregateCall> calls, double estimatedRows) {
        this(input, keys, List.of(keys), calls, estimatedRows);
    }

    @Override
    public List<DataType> types() {
        List<DataType> inputTypes = input.types();
        List<DataType> types = new ArrayList<>();
        keys.forEach(key -> types.add(inputTypes.get(key)));
        calls.forEach(call -> types.add(call.type(inputTypes)));
        return types;
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }
}
