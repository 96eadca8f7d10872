package dev.silt.engine.pdt;

import dev.silt.engine.schema.Column;
import java.util.Arrays;
import java.util.List;

/**
 * A Positional Delta Tree: the changes that turn one image of sorted rows into the next. It is immutable; a changed
 * tree shares all untouched nodes with the old one.
 *
 * <p>A row's <b>SID</b> is its position in the image below, and its <b>RID</b> its position after the changes. Entries
 * are in the order of their rows' sort keys, so both rise along the leaves. A row has one entry at most. The SID of an
 * insert is that of the first row below, ghost or not, whose key is not smaller; this keeps every search of the image
 * below valid for ever.
 */
public final class DeltaTree {
    private static final int ENTRY_BYTES = 24;

    final int[] sortColumnIds;
    final DeltaNode root;
    final ValueSpace space;
    final Section[] sections;
    private final long retainedBytes;

    DeltaTree(int[] sortColumnIds, DeltaNode root, ValueSpace space) {
        this.sortColumnIds = sortColumnIds;
        this.root = root;
        this.space = space;
        sections = space.sections();
        retainedBytes = (long) ENTRY_BYTES * root.entryCount() + space.retainedBytes();
    }

    /** A tree without changes, over rows that are sorted on these columns. */
    public static DeltaTree empty(int[] sortColumnIds) {
        return new DeltaTree(sortColumnIds, DeltaNode.EMPTY, new ValueSpace(sortColumnIds));
    }

    public boolean isEmpty() {
        return root.entryCount() == 0;
    }

    public int entryCount() {
        return root.entryCount();
    }

    /** Inserts minus deletes. */
    public int delta() {
        return root.delta();
    }

    public long retainedBytes() {
        return retainedBytes;
    }

    /** The value space. It may hold rows that no entry refers to any more. */
    public List<Section> sections() {
        return List.of(sections);
    }

    /** A cursor at the first entry. */
    public DeltaCursor cursor() {
        return new DeltaCursor(this);
    }

    /** Returns this tree, unless it cannot lie over an image of so many rows in this order. */
    public DeltaTree requireWithin(long rowsBelow, List<Column> sortColumns) {
        if (!Arrays.equals(
                sortColumnIds, sortColumns.stream().mapToInt(Column::id).toArray())) {
            throw new IllegalStateException("changes have another order than their table");
        }
        DeltaCursor last = cursor();
        last.moveTo(Math.max(0, entryCount() - 1));
        if (last.isValid() && last.sid() >= rowsBelow + (last.kind() == EntryKind.INSERT ? 1 : 0)) {
            throw new IllegalStateException("a change lies outside its table");
        }
        return this;
    }

    /** What is left once some ranges, in order, have been propagated: the SIDs after each move by its effect. */
    public DeltaTree without(List<DeltaRange> propagated) {
        Edits kept = new Edits(entryCount());
        DeltaCursor entry = cursor();
        long shift = 0;
        for (int next = 0; entry.isValid(); ) {
            if (next < propagated.size()
                    && entry.index() == propagated.get(next).from()) {
                shift -= entry.delta();
                entry.moveTo(propagated.get(next++).to());
                shift += entry.delta();
            } else {
                kept.add(0, entry.sid() + shift, entry.reference());
                entry.next();
            }
        }
        return new DeltaTree(sortColumnIds, kept.applyTo(DeltaNode.EMPTY), space);
    }

    /** Rows of the value space that later changes have superseded. */
    long garbageRows() {
        long rows = 0;
        for (Section section : sections) {
            rows += section.rowCount();
        }
        return rows - entryCount();
    }

    /** The same changes in full nodes and a value space of their own. */
    DeltaTree compacted() {
        DeltaBuilder builder = new DeltaBuilder(sortColumnIds, entryCount());
        for (DeltaCursor cursor = cursor(); cursor.isValid(); cursor.next()) {
            builder.copy(cursor);
        }
        return builder.build();
    }
}
