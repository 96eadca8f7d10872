package dev.silt.engine.execution;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.pipeline.ColumnFilter;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Splits what is wanted of a join between its two sides. A filter on a key goes to both. */
final class JoinDemands {
    private final JoinSides sides;
    private final BitSet probeColumns = new BitSet();
    private final BitSet buildColumns = new BitSet();
    private final List<ColumnFilter> probeFilters = new ArrayList<>();
    private final List<ColumnFilter> buildFilters = new ArrayList<>();

    JoinDemands(JoinNode node, JoinSides sides, Expression residual, Demand demand) {
        this.sides = sides;
        demand.columns().stream().filter(sides::isFromInput).forEach(this::need);
        Expressions.inputs(residual).stream().forEach(this::need);
        int leftWidth = node.left().types().size();
        for (JoinKey key : node.keys()) {
            need(key.left());
            need(leftWidth + key.right());
        }
        for (ColumnFilter filter : demand.filters()) {
            int column = filter.column();
            // Without its match a row would be padded, and a second match of a single join would go unnoticed.
            boolean safe = sides.isFromInput(column)
                    && (!sides.pads(column) || (filter.filter().discardsNulls() && node.type() != JoinType.SINGLE));
            if (safe) {
                push(filter);
                sides.equalColumns(column).forEach(equal -> push(filter.on(equal)));
            }
        }
    }

    private void need(int pairColumn) {
        (sides.isProbeColumn(pairColumn) ? probeColumns : buildColumns).set(sides.inputColumn(pairColumn));
    }

    private void push(ColumnFilter filter) {
        List<ColumnFilter> filters = sides.isProbeColumn(filter.column()) ? probeFilters : buildFilters;
        filters.add(filter.on(sides.inputColumn(filter.column())));
    }

    Demand ofBuild() {
        return new Demand(buildColumns, buildFilters);
    }

    Demand ofProbe(List<ColumnFilter> joinFilters) {
        List<ColumnFilter> filters = new ArrayList<>(joinFilters);
        filters.addAll(probeFilters);
        return new Demand(probeColumns, filters);
    }
}
