package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A join. Without keys, it tries every pair of rows.
 *
 * @param residual a further condition for a match, on the left columns followed by the right ones
 * @param build the input to hold in memory, best the smaller. Single and null-aware joins always hold the right one.
 */
public record JoinNode(
        JoinType type,
        PlanNode left,
        PlanNode right,
        List<JoinKey> keys,
        @Nullable Expression residual,
        Side build,
        double estimatedRows)
        implements PlanNode {
    /** One of the two inputs. */
    public enum Side {
        LEFT,
        RIGHT
    }

    public JoinNode {
        keys = List.copyOf(keys);
        boolean nullAware = keys.stream().anyMatch(key -> key.comparison() == JoinKey.Comparison.NULL_AWARE);
        if (nullAware && type != JoinType.ANTI && type != JoinType.MARK) {
            throw new IllegalArgumentException("a " + type + " join cannot have null-aware keys");
        }
        if (nullAware || type == JoinType.SINGLE) {
            build = Side.RIGHT;
        }
        for (JoinKey key : keys) {
            DataType leftType = left.types().get(key.left());
            DataType rightType = right.types().get(key.right());
            if (leftType.layout() != rightType.layout() || leftType.scale() != rightType.scale()) {
                throw new IllegalArgumentException("join keys need a cast: " + leftType + " and " + rightType);
            }
        }
    }

    @Override
    public List<DataType> types() {
        List<DataType> types = new ArrayList<>(left.types());
        if (type.hasRightColumns()) {
            types.addAll(right.types());
        } else if (type == JoinType.MARK) {
            types.add(DataType.BOOLEAN);
        }
        return types;
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(left, right);
    }
}
