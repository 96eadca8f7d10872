package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link SortNode} under a {@link LimitNode}, in one step that keeps only the rows it may need. */
public record TopNNode(
        PlanNode input, List<SortKey> keys, @Nullable Expression offset, Expression limit, double estimatedRows)
        implements PlanNode {
    public TopNNode {
        keys = List.copyOf(keys);
    }

    @Override
    public List<DataType> types() {
        return input.types();
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }
}
