package dev.silt.engine.execution;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.Layout;

/** Follows a table's order up through the nodes that stream its morsels. */
final class Clustering {
    private Clustering() {}

    /** Whether a node's rows come in one pipeline whose morsels are ordered by this INT64 column. */
    static boolean ordersMorsels(PlanNode node, int column, ReadView view) {
        return switch (node) {
            case ScanNode scan -> {
                Table table = view.table(scan.table());
                yield scan.types().get(column).layout() == Layout.INT64
                        && ScanSource.resolve(table, scan, column).id()
                                == table.schema().sortColumns().getFirst().id();
            }
            case FilterNode filter -> ordersMorsels(filter.input(), column, view);
            case ProjectNode project -> {
                int source = Projection.sourceOf(project.expressions().get(column));
                yield source >= 0 && ordersMorsels(project.input(), source, view);
            }
            case JoinNode join -> ordersMorsels(new JoinSides(join), column, view);
            default -> false;
        };
    }

    private static boolean ordersMorsels(JoinSides sides, int column, ReadView view) {
        if (sides.tracksBuildRows() || !sides.isFromInput(column)) {
            return false;
        }
        if (sides.isProbeColumn(column)) {
            return ordersMorsels(sides.probe(), sides.inputColumn(column), view);
        }
        // A padded key is NULL in rows of any morsel, and groups with a NULL key are always merged.
        return sides.equalColumns(column).stream()
                .anyMatch(equal -> ordersMorsels(sides.probe(), sides.inputColumn(equal), view));
    }
}
