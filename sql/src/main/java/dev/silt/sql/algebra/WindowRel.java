package dev.silt.sql.algebra;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.type.RelDataType;

/** Window calls with one partitioning and order. The output is the input's columns, then the calls. */
public final class WindowRel extends SingleRel {
    private final List<Integer> partition;
    private final List<SortKey> order;
    private final List<WindowCall> calls;

    WindowRel(RelNode input, List<Integer> partition, List<SortKey> order, List<WindowCall> calls) {
        super(input.getCluster(), input.getTraitSet(), input);
        this.partition = List.copyOf(partition);
        this.order = List.copyOf(order);
        this.calls = List.copyOf(calls);
    }

    public List<Integer> partition() {
        return partition;
    }

    public List<SortKey> order() {
        return order;
    }

    public List<WindowCall> calls() {
        return calls;
    }

    @Override
    protected RelDataType deriveRowType() {
        List<DataType> inputTypes = Algebra.types(input);
        return Rex.rowType(Stream.concat(inputTypes.stream(), calls.stream().map(call -> call.type(inputTypes)))
                .toList());
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new WindowRel(inputs.getFirst(), partition, order, calls);
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer)
                .item("partition", partition)
                .item("order", order)
                .item("calls", calls);
    }
}
