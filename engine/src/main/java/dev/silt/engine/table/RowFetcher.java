package dev.silt.engine.table;

import dev.silt.engine.codec.Block;
import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.pdt.Section;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Reads scattered rows by RID, following each down through the layers. */
final class RowFetcher {
    private static final int LAYERS = 3;
    private static final int INSERTED = -1;

    private final Image image;
    private final int count;
    /** Each row's entry in each layer, topmost first. */
    private final @Nullable Section[] sections;

    private final int[] sectionRows;
    private final int[] segments;
    private final int[] storedRows;

    /** Takes the first {@code count} RIDs, which must not fall. */
    RowFetcher(LayeredRows rows, long[] rids, int count) {
        this.count = count;
        image = rows.image();
        sections = new Section[LAYERS * count];
        sectionRows = new int[LAYERS * count];
        segments = new int[count];
        storedRows = new int[count];
        DeltaCursor trans = rows.trans().cursor();
        DeltaCursor write = rows.write().cursor();
        int segment = 0;
        DeltaCursor slice = image.segments.getFirst().slice().cursor();
        for (int i = 0; i < count; i++) {
            long position = descend(trans, rids[i], LAYERS * i);
            position = descend(write, position, LAYERS * i + 1);
            if (position >= image.starts[segment + 1]) {
                segment = image.segmentAt(position);
                slice = image.segments.get(segment).slice().cursor();
            }
            segments[i] = segment;
            storedRows[i] = position == INSERTED
                    ? INSERTED
                    : (int) descend(slice, position - image.starts[segment], LAYERS * i + 2);
        }
    }

    /** A column of the rows, in the order of their RIDs. */
    ValueVector fetch(Column column) {
        ValueVector stored = fetchStored(column);
        ValueVector values = ValueVector.create(column.type().layout(), count);
        for (int i = 0, nextStored = 0; i < count; i++) {
            ValueVector source = storedRows[i] == INSERTED ? column.backfill() : stored;
            int row = storedRows[i] == INSERTED ? 0 : nextStored++;
            for (int entry = LAYERS * i + LAYERS - 1; entry >= LAYERS * i; entry--) {
                Section section = sections[entry];
                ValueVector changed = section == null ? null : section.column(column.id());
                if (changed != null) {
                    source = changed;
                    row = sectionRows[entry];
                }
            }
            values.appendFrom(source, row);
        }
        return values;
    }

    private long descend(DeltaCursor layer, long rid, int entry) {
        if (rid == INSERTED) {
            return INSERTED;
        }
        if (layer.seekRowByRid(rid)) {
            sections[entry] = layer.section();
            sectionRows[entry] = layer.row();
            if (layer.kind() == EntryKind.INSERT) {
                return INSERTED;
            }
        }
        return rid - layer.delta();
    }

    private ValueVector fetchStored(Column column) {
        ValueVector values = ValueVector.create(column.type().layout(), count);
        int[] run = new int[count];
        for (int i = 0; i < count; ) {
            if (storedRows[i] == INSERTED) {
                i++;
                continue;
            }
            int segment = segments[i];
            int block = storedRows[i] / Block.MAX_ROWS;
            int rows = 0;
            for (; i < count && segments[i] == segment && storedRows[i] / Block.MAX_ROWS <= block; i++) {
                if (storedRows[i] != INSERTED) {
                    run[rows++] = storedRows[i];
                }
            }
            ColumnChunk chunk = image.segments.get(segment).group().chunk(column.id());
            if (chunk == null) {
                values.appendRows(column.backfill(), new int[rows], 0, rows);
            } else {
                chunk.blocks().get(block).get().appendRows(run, 0, rows, block * Block.MAX_ROWS, values);
            }
        }
        return values;
    }
}
