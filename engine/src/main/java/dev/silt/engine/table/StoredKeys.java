package dev.silt.engine.table;

import dev.silt.engine.codec.Block;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds rising sort keys among a row group's stored rows. Few keys are searched for in the encoded blocks. Where they
 * lie close together it is quicker to decode the key columns, each vector once.
 */
final class StoredKeys {
    private static final int KEYS_PER_VECTOR_TO_DECODE = 6;
    private static final int NEAR_ROWS = 16;
    private static final int NONE = -1;

    private final List<Column> sortColumns;
    private final Block[] blocks;
    /** Empty unless the keys are decoded. */
    private final ValueVector[] decoded;

    private @Nullable Selection all;
    private RowGroup group = RowGroup.EMPTY;
    private int block;
    private boolean blockIsOpen;
    private int decodedFrom = NONE;
    private int blockRow;
    private int position;

    StoredKeys(List<Column> sortColumns, long rowCount, int expectedKeys) {
        this.sortColumns = sortColumns;
        blocks = new Block[sortColumns.size()];
        boolean decodes = expectedKeys >= KEYS_PER_VECTOR_TO_DECODE * Math.ceilDiv(rowCount, Batch.CAPACITY)
                && sortColumns.stream().noneMatch(column -> column.type().layout() == Layout.BYTES);
        decoded = Column.vectorsFor(decodes ? sortColumns : List.of());
    }

    void moveTo(RowGroup next) {
        group = next;
        moveToBlock(0);
    }

    /** The first row whose key is not smaller than the one last looked for. */
    int position() {
        return position;
    }

    boolean find(ValueVector[] keys, int row) {
        position = group.rowCount();
        int count = group.blockCount();
        if (count == 0) {
            return false;
        }
        ValueVector[] blockKeys = group.blockKeys();
        while (block + 1 < count && Keys.compare(blockKeys, block + 1, keys, row) <= 0) {
            moveToBlock(block + 1);
        }
        if (block + 1 == count && Keys.compare(blockKeys, count, keys, row) < 0) {
            return false;
        }
        for (int i = 0; i < blocks.length && !blockIsOpen; i++) {
            blocks[i] = Objects.requireNonNull(group.chunk(sortColumns.get(i).id()))
                    .blocks()
                    .get(block)
                    .get();
        }
        blockIsOpen = true;
        boolean found = decoded.length == 0 ? searchEncoded(keys, row) : searchDecoded(keys, row);
        position = block * Block.MAX_ROWS + blockRow;
        return found;
    }

    private void moveToBlock(int next) {
        block = next;
        blockIsOpen = false;
        blockRow = 0;
        decodedFrom = NONE;
    }

    /** Each column is sorted among the rows that agree on the columns before it. */
    private boolean searchEncoded(ValueVector[] keys, int row) {
        int from = blockRow;
        int to = group.blockRows(block);
        for (int i = 0; i < keys.length && from < to; i++) {
            boolean last = i == keys.length - 1;
            from = blocks[i].lowerBound(from, to, keys[i], row);
            // Few rows share a prefix of a key, as a rule, so a short stretch is tried first.
            int near = Math.min(to, from + (last ? 1 : NEAR_ROWS));
            int end = blocks[i].upperBound(from, near, keys[i], row);
            to = end < near || last ? end : blocks[i].upperBound(near, to, keys[i], row);
        }
        blockRow = from;
        return from < to;
    }

    private boolean searchDecoded(ValueVector[] keys, int row) {
        while (blockRow < group.blockRows(block)) {
            int first = blockRow & -Batch.CAPACITY;
            if (first != decodedFrom) {
                decode(first);
            }
            int found = Keys.lowerBound(decoded, blockRow - first, decoded[0].size(), keys, row);
            blockRow = first + found;
            if (found < decoded[0].size()) {
                return Keys.compare(decoded, found, keys, row) == 0;
            }
        }
        return false;
    }

    private void decode(int first) {
        if (all == null) {
            all = new Selection();
        }
        all.selectAll(Math.min(Batch.CAPACITY, group.blockRows(block) - first));
        for (int i = 0; i < decoded.length; i++) {
            blocks[i].decode(first, all, decoded[i]);
        }
        decodedFrom = first;
    }
}
