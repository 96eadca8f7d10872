package dev.silt.engine.rewrite;

import dev.silt.engine.schema.Column;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.RowGroupWriter;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Writes row groups from rows that arrive in sort order, or nearly so, as in a file sorted on a part of its key. Once
 * it meets disorder it holds the greatest rows back, so that the next batch may still hold smaller ones.
 */
final class OrderedStream {
    private static final int HELD_ROWS = 512;

    private final RowGroupWriter writer;
    private final int[] keySlots;
    private final ValueVector[] lastKey;
    private final ValueVector[] held;
    private final ValueVector[] sorted;

    OrderedStream(RowGroupWriter writer, List<Column> columns, List<Column> sortColumns) {
        this.writer = writer;
        keySlots = sortColumns.stream()
                .mapToInt(column -> Column.slotOf(columns, column.id()))
                .toArray();
        lastKey = Column.vectorsFor(sortColumns);
        held = Column.vectorsFor(columns);
        sorted = Column.vectorsFor(columns);
    }

    /** Takes all rows, or none if a key repeats or belongs among the rows that are already written. */
    boolean offer(ValueVector[] rows, int count) {
        int heldBefore = held[0].size();
        if (heldBefore == 0 && continuesInOrder(rows, count)) {
            write(rows, count);
            return true;
        }
        int total = heldBefore + count;
        for (int slot = 0; slot < held.length; slot++) {
            held[slot].appendRange(rows[slot], 0, count);
        }
        int[] order = RowSorter.byKey(keysOf(held), total);
        for (int slot = 0; slot < held.length; slot++) {
            sorted[slot].reset(0);
            sorted[slot].appendRows(held[slot], order, 0, total);
        }
        if (!continuesInOrder(sorted, total)) {
            Arrays.stream(held).forEach(vector -> vector.truncate(heldBefore));
            return false;
        }
        int released = Math.max(0, total - HELD_ROWS);
        write(sorted, released);
        for (int slot = 0; slot < held.length; slot++) {
            held[slot].reset(0);
            held[slot].appendRange(sorted[slot], released, total);
        }
        return true;
    }

    List<RowGroup> finish() {
        write(held, held[0].size());
        return writer.finish();
    }

    private boolean continuesInOrder(ValueVector[] rows, int count) {
        ValueVector[] keys = keysOf(rows);
        if (lastKey[0].size() > 0 && Keys.compare(lastKey, 0, keys, 0) >= 0) {
            return false;
        }
        for (int row = 1; row < count; row++) {
            if (Keys.compare(keys, row - 1, keys, row) >= 0) {
                return false;
            }
        }
        return true;
    }

    private void write(ValueVector[] rows, int count) {
        if (count > 0) {
            writer.append(rows, 0, count);
            for (int i = 0; i < keySlots.length; i++) {
                lastKey[i].fill(rows[keySlots[i]], count - 1, 1);
            }
        }
    }

    private ValueVector[] keysOf(ValueVector[] rows) {
        return Arrays.stream(keySlots).mapToObj(slot -> rows[slot]).toArray(ValueVector[]::new);
    }
}
