package dev.silt.engine.scan;

import dev.silt.engine.codec.Block;
import dev.silt.engine.merge.Overlay;
import dev.silt.engine.merge.Patch;
import dev.silt.engine.merge.Positions;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import java.util.ArrayList;
import java.util.List;

/**
 * Decides which stored rows a scan delivers: those that are not deleted and that statistics do not rule out. A block's
 * min and max say nothing of its modified rows, so those are judged by their new values.
 */
final class LiveRows {
    private final List<RangeFilter> filters;
    /** If not empty, only rows that these patches change can pass in the current block. */
    private final List<Patch> candidates = new ArrayList<>();

    private RowGroup group = RowGroup.EMPTY;
    private Overlay overlay = Overlay.NONE;

    LiveRows(List<RangeFilter> filters) {
        this.filters = filters;
    }

    void moveTo(RowGroup newGroup, Overlay newOverlay) {
        group = newGroup;
        overlay = newOverlay;
    }

    /** Returns false if no stored row of the block can pass. */
    boolean enterBlock(int block) {
        candidates.clear();
        for (RangeFilter filter : filters) {
            ColumnChunk chunk = group.chunk(filter.column().id());
            ValueRange stored = chunk == null
                    ? ValueRange.of(filter.column().backfill(), 0, 1)
                    : chunk.blocks().get(block).statistics().range();
            if (filter.mayMatch(stored)) {
                continue;
            }
            candidates.clear();
            for (Patch patch : overlay.patches(filter.column())) {
                ValueRange patched = patch.rangeIn(block);
                if (patched != null && filter.mayMatch(patched)) {
                    candidates.add(patch);
                }
            }
            if (candidates.isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** Whether all stored rows of the block that was entered are delivered. */
    boolean isWhole(int block) {
        Positions deleted = overlay.deleted();
        return candidates.isEmpty()
                && deleted.before(block * Block.MAX_ROWS) == deleted.before((block + 1) * Block.MAX_ROWS);
    }

    boolean insertsMayMatch() {
        for (RangeFilter filter : filters) {
            if (!filter.mayMatch(overlay.insertedValues(filter.column()).range())) {
                return false;
            }
        }
        return true;
    }

    /** Selects the live rows of the vector that starts at {@code firstRow}. */
    void select(int firstRow, Selection selection) {
        int size = Math.min(Batch.CAPACITY, group.rowCount() - firstRow);
        if (candidates.isEmpty()) {
            selection.selectAll(size);
        } else {
            selection.selectNone(size);
            for (Patch patch : candidates) {
                mark(patch.positions(), firstRow, selection, true);
            }
        }
        mark(overlay.deleted(), firstRow, selection, false);
    }

    private static void mark(Positions positions, int firstRow, Selection selection, boolean live) {
        int from = positions.before(firstRow);
        int to = positions.before(firstRow + Batch.CAPACITY);
        if (from == to) {
            return;
        }
        long[] mask = selection.mask();
        for (int i = from; i < to; i++) {
            int row = positions.get(i) - firstRow;
            mask[row >>> 6] = live ? mask[row >>> 6] | 1L << row : mask[row >>> 6] & ~(1L << row);
        }
        selection.maskChanged();
    }
}
