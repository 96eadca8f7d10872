package dev.silt.sql.unnest;

import dev.silt.engine.expression.Expression;
import java.util.List;
import org.apache.calcite.rel.RelNode;

/**
 * A subquery with its outer references taken out. For an outer row, it gives {@code outputs} for each row of
 * {@code rel} that meets {@code conditions}. Only those two may refer to the outer row.
 *
 * @param total whether it gives exactly one row, as an aggregate without groups does. Where no row meets the
 *     conditions, the outputs are then computed from a row of NULLs.
 */
record Unnested(RelNode rel, List<Expression> conditions, List<Expression> outputs, boolean total) {
    Unnested(RelNode rel, List<Expression> conditions, List<Expression> outputs) {
        this(rel, conditions, outputs, false);
    }

    Unnested withOutputs(List<Expression> newOutputs) {
        return new Unnested(rel, conditions, newOutputs, total);
    }
}
