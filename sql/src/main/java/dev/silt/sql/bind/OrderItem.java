package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Forms;
import dev.silt.engine.plan.SortKey;
import dev.silt.sql.algebra.ProjectionBuilder;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** An item of ORDER BY. */
record OrderItem(SqlNode value, boolean descending, boolean nullsFirst) {
    static OrderItem of(SqlNode item) {
        return switch (item.getKind()) {
            case DESCENDING -> new OrderItem(Syntax.operands(item).getFirst(), true, true);
            case NULLS_FIRST, NULLS_LAST -> {
                OrderItem inner = of(Syntax.operands(item).getFirst());
                yield new OrderItem(inner.value, inner.descending, item.getKind() == SqlKind.NULLS_FIRST);
            }
            default -> new OrderItem(item, false, false);
        };
    }

    static List<OrderItem> ofAll(List<SqlNode> items) {
        return items.stream().map(OrderItem::of).toList();
    }

    SortKey key(ProjectionBuilder projection, Expression bound) {
        return new SortKey(projection.add(Forms.sortKey(bound)), descending, nullsFirst);
    }
}
