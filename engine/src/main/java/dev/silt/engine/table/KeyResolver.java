package dev.silt.engine.table;

import dev.silt.engine.codec.Block;
import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.Objects;

/** Finds the positions of sort keys, which must come in rising order: one forward pass up through all layers. */
final class KeyResolver {
    private static final int NEAR_ROWS = 16;

    private final Image image;
    private final int[] sortColumnIds;
    private final DeltaCursor write;
    private final DeltaCursor trans;
    private DeltaCursor slice;
    private int segment;
    private int block;
    private int blockRow;
    private long position;
    private boolean found;

    KeyResolver(LayeredRows rows) {
        image = rows.image();
        sortColumnIds = LayeredRows.idsOf(rows.sortColumns());
        write = rows.write().cursor();
        trans = rows.trans().cursor();
        slice = image.segments.getFirst().slice().cursor();
    }

    /** Returns whether a live row has this key. */
    boolean resolve(ValueVector[] keys, int row) {
        int next = image.segmentOf(keys, row, segment);
        if (next != segment) {
            segment = next;
            slice = image.segments.get(segment).slice().cursor();
            block = 0;
            blockRow = 0;
        }
        searchStored(image.segments.get(segment).group(), keys, row);
        passThrough(slice, keys, row);
        position += image.starts[segment];
        passThrough(write, keys, row);
        passThrough(trans, keys, row);
        return found;
    }

    /** The RID of the first live row whose key is not smaller than the one last resolved. */
    long rid() {
        return position;
    }

    private void passThrough(DeltaCursor layer, ValueVector[] keys, int row) {
        if (layer.seekKeyBySid(position, keys, row)) {
            found = true;
        } else if (found && layer.isValid() && layer.sid() == position) {
            found = layer.kind() != EntryKind.DELETE;
        }
        position += layer.delta();
    }

    private void searchStored(RowGroup group, ValueVector[] keys, int row) {
        found = false;
        position = group.rowCount();
        int blocks = group.blockCount();
        if (blocks == 0) {
            return;
        }
        ValueVector[] blockKeys = group.blockKeys();
        while (block + 1 < blocks && Keys.compare(blockKeys, block + 1, keys, row) <= 0) {
            block++;
            blockRow = 0;
        }
        if (block + 1 == blocks && Keys.compare(blockKeys, blocks, keys, row) < 0) {
            return;
        }
        // Each column is sorted among the rows that agree on the columns before it.
        int from = blockRow;
        int to = group.blockRows(block);
        for (int i = 0; i < keys.length && from < to; i++) {
            Block values = Objects.requireNonNull(group.chunk(sortColumnIds[i]))
                    .blocks()
                    .get(block)
                    .get();
            from = values.lowerBound(from, to, keys[i], row);
            // Few rows share a prefix of a key, as a rule, so a short stretch is tried first.
            int near = Math.min(to, from + (i == keys.length - 1 ? 1 : NEAR_ROWS));
            int end = values.upperBound(from, near, keys[i], row);
            to = end < near || i == keys.length - 1 ? end : values.upperBound(near, to, keys[i], row);
        }
        blockRow = from;
        found = from < to;
        position = (long) block * Block.MAX_ROWS + from;
    }
}
