package dev.silt.engine.pdt;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.nio.LongBuffer;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A tree as the log and delta files hold it: the number and ids of the sort columns; the number of sections, each with
 * its counts of rows and columns and an id and a vector per column; and the number of entries, each a little-endian
 * SID and {@link Reference}.
 */
public final class DeltaFormat {
    private DeltaFormat() {}

    public static void write(ByteSink output, DeltaTree changes) throws IOException {
        DeltaTree tree = changes.garbageRows() > changes.entryCount() / 4 ? changes.compacted() : changes;
        output.writeInt(tree.sortColumnIds.length);
        for (int columnId : tree.sortColumnIds) {
            output.writeInt(columnId);
        }
        output.writeInt(tree.sections.length);
        for (Section section : tree.sections) {
            output.writeInt(section.rowCount());
            output.writeInt(section.shape().size());
            for (int slot = 0; slot < section.shape().size(); slot++) {
                output.writeInt(section.shape().columnId(slot));
                PlainFormat.writeVector(output, section.vectors()[slot]);
            }
        }
        output.writeInt(tree.entryCount());
        LongBuffer entries = output.claim(16L * tree.entryCount()).asLongBuffer();
        for (DeltaCursor cursor = tree.cursor(); cursor.isValid(); cursor.next()) {
            entries.put(cursor.sid()).put(cursor.reference());
        }
    }

    public static DeltaTree read(ByteSource input) throws IOException {
        int[] sortColumnIds = new int[input.readCount(Integer.BYTES)];
        for (int i = 0; i < sortColumnIds.length; i++) {
            sortColumnIds[i] = input.readInt();
        }
        ValueSpace space = new ValueSpace(sortColumnIds);
        for (int left = input.readCount(Integer.BYTES); left > 0; left--) {
            int rowCount = input.readInt();
            ValueVector[] vectors = new ValueVector[input.readCount(Integer.BYTES)];
            SortedMap<Integer, Layout> layouts = new TreeMap<>();
            for (int slot = 0; slot < vectors.length; slot++) {
                int columnId = input.readInt();
                ByteSource.require(
                        columnId >= 0 && columnId <= TableSchema.MAX_COLUMN_ID, "a column id is out of range");
                vectors[slot] = PlainFormat.readVector(input);
                ByteSource.require(
                        vectors[slot].size() == rowCount && (slot == 0 || columnId > layouts.lastKey()),
                        "a section of changes is malformed");
                layouts.put(columnId, vectors[slot].layout());
            }
            space.adopt(new Shape(layouts), vectors, rowCount);
        }
        int count = input.readCount(2 * Long.BYTES);
        long[] entries = new long[2 * count];
        PlainFormat.readLongs(input, entries, entries.length);
        Edits edits = new Edits(count);
        Section[] sections = space.sections();
        long lastChangedRow = -1;
        for (int i = 0; i < count; i++) {
            long sid = entries[2 * i];
            long reference = entries[2 * i + 1];
            ByteSource.require(sid >= (i == 0 ? 0 : entries[2 * i - 2]), "its changes are out of order");
            ByteSource.require(isValid(reference, sections), "a change refers to no values");
            if (Reference.kind(reference) != EntryKind.INSERT) {
                ByteSource.require(sid > lastChangedRow, "a row has two changes");
                lastChangedRow = sid;
            }
            edits.add(0, sid, reference);
        }
        return new DeltaTree(sortColumnIds, edits.applyTo(DeltaNode.EMPTY), space);
    }

    private static boolean isValid(long reference, Section[] sections) {
        if (Reference.delta(reference) < -1 || Reference.section(reference) >= sections.length) {
            return false;
        }
        Section section = sections[Reference.section(reference)];
        return Reference.row(reference) >= 0
                && Reference.row(reference) < section.rowCount()
                && (Reference.kind(reference) == EntryKind.MODIFY) == (section.keys().length == 0);
    }
}
