package dev.silt.engine.execution;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Int64Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A join of two tables that are both clustered on its key. Both are walked once in key order, a range of a few row
 * groups at a time, and only that range of the build side is ever in memory. Within a range the rows are matched by the
 * usual operators, which keeps all workers busy and lets pending inserts arrive out of place.
 */
record MergeJoin(int buildColumn, int probeColumn, List<KeyRange> ranges) {
    /** Enough to keep the workers busy, and few enough for their table to stay in the CPU's cache. */
    private static final int BUILD_GROUPS_PER_RANGE = 4;

    /** Null unless the clustering allows it, and the build side is expected to fill several ranges. */
    static @Nullable MergeJoin plan(JoinNode node, JoinSides sides, ReadView view) {
        if (node.keys().stream().anyMatch(key -> key.comparison() == JoinKey.Comparison.NULL_AWARE)) {
            return null;
        }
        boolean buildsRight = node.build() == JoinNode.Side.RIGHT;
        for (JoinKey key : node.keys()) {
            int buildColumn = buildsRight ? key.right() : key.left();
            int probeColumn = buildsRight ? key.left() : key.right();
            Table build = clusteredOn(sides.build(), buildColumn, view);
            if (build != null && clusteredOn(sides.probe(), probeColumn, view) != null) {
                List<KeyRange> ranges = rangesOf(build, sides.build().estimatedRows());
                return ranges.size() > 1 ? new MergeJoin(buildColumn, probeColumn, ranges) : null;
            }
        }
        return null;
    }

    /** Ranges that cover every key, cut where row groups begin. */
    private static List<KeyRange> rangesOf(Table table, double expectedRows) {
        List<RowGroup> groups = table.rows().groups();
        double passingShare = Math.min(1, expectedRows / Math.max(1, table.rowCount()));
        int count = (int) (passingShare * groups.size() / BUILD_GROUPS_PER_RANGE);
        List<KeyRange> ranges = new ArrayList<>();
        long least = Long.MIN_VALUE;
        for (long range = 1; range < count; range++) {
            RowGroup first = groups.get((int) (range * groups.size() / count));
            long cut = ((Int64Vector) first.blockKeys()[0]).get(0);
            if (cut > least) {
                ranges.add(new KeyRange(least, cut - 1));
                least = cut;
            }
        }
        ranges.add(new KeyRange(least, Long.MAX_VALUE));
        return ranges;
    }

    /** The table, if the node only filters and projects it and this column is its first sort column. */
    private static @Nullable Table clusteredOn(PlanNode node, int column, ReadView view) {
        return switch (node) {
            case ScanNode scan -> {
                Table table = view.table(scan.table());
                Column key = ScanSource.resolve(table, scan, column);
                boolean leads =
                        key.id() == table.schema().sortColumns().getFirst().id();
                yield leads && !key.nullable() && key.type().layout() == Layout.INT64 ? table : null;
            }
            case FilterNode filter -> clusteredOn(filter.input(), column, view);
            case ProjectNode project -> {
                int source = Projection.sourceOf(project.expressions().get(column));
                yield source < 0 ? null : clusteredOn(project.input(), source, view);
            }
            default -> null;
        };
    }
}
