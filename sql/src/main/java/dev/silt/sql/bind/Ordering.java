package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Forms;
import dev.silt.engine.plan.SortKey;
import dev.silt.sql.algebra.Projection;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;

/** An item of ORDER BY. */
record Ordering(SqlNode value, boolean descending, boolean nullsFirst) {
    static Ordering of(SqlNode item) {
        return switch (item.getKind()) {
            case DESCENDING -> new Ordering(Syntax.operands(item).getFirst(), true, true);
            case NULLS_FIRST, NULLS_LAST -> {
                Ordering inner = of(Syntax.operands(item).getFirst());
                yield new Ordering(inner.value, inner.descending, item.getKind() == SqlKind.NULLS_FIRST);
            }
            default -> new Ordering(item, false, false);
        };
    }

    static List<Ordering> ofAll(List<SqlNode> items) {
        return items.stream().map(Ordering::of).toList();
    }

    SortKey key(Projection projection, Expression bound) {
        return new SortKey(projection.add(Forms.sortKey(bound)), descending, nullsFirst);
    }
}
