package dev.silt.engine.scan;

import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.merge.InsertedColumn;
import dev.silt.engine.merge.Overlay;
import dev.silt.engine.merge.Patch;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Decodes one column of a row group's stored rows, and patches the modified ones. It loads nothing until asked. */
final class ColumnReader {
    private static final int UNREAD = -1;
    private static final Patch[] NO_PATCHES = {};

    private final Column column;
    private final ValueVector vector;
    private final ValueVector inserts;
    private Overlay overlay = Overlay.NONE;
    private RowGroup group = RowGroup.EMPTY;
    private boolean opened;
    private @Nullable ColumnChunk chunk;
    private Patch[] patches = NO_PATCHES;
    private int[] codeShifts = {};
    private int blockNumber = UNREAD;
    private @Nullable Block block;
    private @Nullable ByteStrings patchedDictionary;
    private boolean blockIsPatched;
    private int decodedRow = UNREAD;
    private @Nullable InsertedColumn inserted;

    @SuppressWarnings("UnusedVariable") // Storing it keeps the compiler from dropping the reads behind it.
    private long prefetched;

    ColumnReader(Column column) {
        this.column = column;
        vector = ValueVector.create(column.type().layout(), 0);
        inserts = ValueVector.create(column.type().layout(), 0);
    }

    void moveTo(RowGroup newGroup, Overlay newOverlay) {
        group = newGroup;
        overlay = newOverlay;
        opened = false;
        inserted = null;
        blockNumber = UNREAD;
        decodedRow = UNREAD;
    }

    /** The vector that starts at {@code firstRow} of the group, with at least the selected rows defined. */
    ValueVector read(int firstRow, Selection rows) {
        if (firstRow == decodedRow) {
            return vector;
        }
        if (firstRow / Block.MAX_ROWS != blockNumber) {
            enterBlock(firstRow / Block.MAX_ROWS);
        }
        if (block == null) {
            vector.fill(column.backfill(), 0, rows.size());
        } else {
            block.decode(firstRow % Block.MAX_ROWS, rows, vector);
        }
        if (blockIsPatched) {
            if (vector instanceof BytesVector text && !text.ownsStrings()) {
                text.borrow(patchedDictionary(text.strings()));
            }
            for (int i = 0; i < patches.length; i++) {
                patches[i].apply(firstRow, vector, codeShifts[i]);
            }
        }
        decodedRow = firstRow;
        return vector;
    }

    /** The inserted rows from {@code from} up to {@code to}. */
    ValueVector readInserts(int from, int to) {
        if (inserted == null) {
            inserted = overlay.insertedValues(column);
            prefetched += inserted.prefetch();
        }
        inserted.read(from, to, inserts);
        return inserts;
    }

    /** A block's statistics, unless a modify has outdated them. */
    @Nullable
    BlockStatistics statistics(int number) {
        open();
        return chunk == null || isPatched(number)
                ? null
                : chunk.blocks().get(number).statistics();
    }

    private void open() {
        if (!opened) {
            chunk = group.chunk(column.id());
            patches = overlay.patches(column).toArray(NO_PATCHES);
            codeShifts = new int[patches.length];
            opened = true;
        }
    }

    private void enterBlock(int number) {
        open();
        for (int i = 0; i < patches.length && blockNumber == UNREAD; i++) {
            prefetched += patches[i].prefetch();
        }
        block = chunk == null ? null : chunk.blocks().get(number).get();
        blockNumber = number;
        blockIsPatched = isPatched(number);
        patchedDictionary = null;
    }

    private boolean isPatched(int number) {
        for (Patch patch : patches) {
            if (patch.touches(number)) {
                return true;
            }
        }
        return false;
    }

    /** The block's dictionary followed by the new strings, so that patched vectors stay in dictionary form. */
    private ByteStrings patchedDictionary(ByteStrings stored) {
        ByteStrings extended = patchedDictionary;
        if (extended == null) {
            extended = stored.copy();
            for (int i = 0; i < patches.length; i++) {
                codeShifts[i] = patches[i].extendDictionary(extended, blockNumber);
            }
            extended.markDictionary();
            patchedDictionary = extended;
        }
        return extended;
    }
}
