package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a stored table.
 *
 * @param columns names, among which may be that of a keyless table's hidden key
 * @param filter a condition on those columns, by their positions in this node
 */
public record ScanNode(
        String table,
        List<String> columns,
        List<DataType> types,
        @Nullable Expression filter,
        double estimatedRows) implements PlanNode {
    public ScanNode {
        columns = List.copyOf(columns);
        types = List.copyOf(types);
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of();
    }
}
