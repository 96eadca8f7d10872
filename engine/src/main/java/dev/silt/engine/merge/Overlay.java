package dev.silt.engine.merge;

import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.DeltaRange;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.pdt.Section;
import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A stack of layers over one row group, with every position translated down to the stored rows: which are deleted,
 * which are patched, and which rows are inserted before which. No key is read or compared to make it.
 *
 * <p>It is immutable, and gathers a column's values when a scan first asks for them. Scans of one version share it.
 */
public final class Overlay {
    public static final Overlay NONE = new Overlay();

    /** A list of entries, each at a position and with its values in a row of a section. */
    private static final class Entries {
        final int[] positions;
        final @Nullable Section[] sections;
        final int[] rows;
        int count;

        Entries(int capacity) {
            positions = new int[capacity];
            sections = new Section[capacity];
            rows = new int[capacity];
        }

        void add(int position, @Nullable DeltaCursor entry) {
            positions[count] = position;
            if (entry != null) {
                sections[count] = entry.section();
                rows[count] = entry.row();
            }
            count++;
        }

        /** Appends the values of an entry and of those that follow it in one section. Returns the next entry. */
        int appendRun(int first, ValueVector source, ValueVector target) {
            int end = first + 1;
            while (end < count && sections[end] == sections[first]) {
                end++;
            }
            target.appendRows(source, rows, first, end);
            return end;
        }

        @Nullable
        ValueVector source(int entry, Column column) {
            Section section = sections[entry];
            return section == null ? null : section.column(column.id());
        }
    }

    /** An id alone would not do: one that a transaction took and rolled back is taken again, for another column. */
    private record ColumnKey(int id, ValueVector backfill) {}

    private final @Nullable Overlay below;
    private final Positions deleted;
    private final Positions inserted;
    private final Entries inserts;
    /** For each insert, its number among the inserts below, or -1 if this layer makes it. */
    private final int[] insertsBelow;

    private final boolean changesInserts;
    private final Entries modifies;
    private final Map<ColumnKey, PendingValues> insertedValues = new ConcurrentHashMap<>();
    private final Map<Integer, List<Patch>> patches = new ConcurrentHashMap<>();

    private Overlay() {
        below = null;
        deleted = Positions.NONE;
        inserted = Positions.NONE;
        inserts = new Entries(0);
        insertsBelow = new int[0];
        changesInserts = false;
        modifies = inserts;
    }

    private Overlay(Overlay below, DeltaRange layer) {
        this.below = below;
        int[] deletes = new int[below.deleted.count() + layer.size()];
        int deleteCount = 0;
        inserts = new Entries(below.inserted.count() + layer.size());
        insertsBelow = new int[inserts.positions.length];
        modifies = new Entries(layer.size());
        boolean touchedInserts = false;
        int passedInserts = 0;
        int passedDeletes = 0;
        for (DeltaCursor entry = layer.cursor(); ; entry.next()) {
            boolean ended = entry.index() == layer.to();
            long rid = ended ? Long.MAX_VALUE : entry.sid() - layer.firstSid();
            // Take over the lower entries that precede this one's row.
            boolean onInsert = false;
            while (true) {
                int insert = passedInserts < below.inserted.count() ? below.inserted.get(passedInserts) : -1;
                int delete = passedDeletes < below.deleted.count() ? below.deleted.get(passedDeletes) : -1;
                if (insert >= 0 && (delete < 0 || insert <= delete)) {
                    if (insert + passedInserts - passedDeletes >= rid) {
                        onInsert = insert + passedInserts - passedDeletes == rid;
                        break;
                    }
                    addInsert(insert, passedInserts++, null);
                } else if (delete >= 0 && delete + passedInserts - passedDeletes <= rid) {
                    deletes[deleteCount++] = delete;
                    passedDeletes++;
                } else {
                    break;
                }
            }
            if (ended) {
                break;
            }
            int position = (int) rid - passedInserts + passedDeletes;
            EntryKind kind = entry.kind();
            touchedInserts |= onInsert || kind == EntryKind.INSERT;
            if (kind == EntryKind.INSERT) {
                addInsert(position, -1, entry);
            } else if (onInsert) {
                if (kind == EntryKind.MODIFY) {
                    addInsert(position, passedInserts, entry);
                }
                passedInserts++;
            } else if (kind == EntryKind.DELETE) {
                deletes[deleteCount++] = position;
            } else {
                modifies.add(position, entry);
            }
        }
        deleted = new Positions(deletes, deleteCount);
        inserted = new Positions(inserts.positions, inserts.count);
        changesInserts = touchedInserts;
    }

    /** This overlay with one more layer on top, whose SIDs are this overlay's RIDs. */
    public Overlay with(DeltaRange layer) {
        return layer.size() == 0 ? this : new Overlay(this, layer);
    }

    /** Whether no layer has an entry for this group. */
    public boolean isEmpty() {
        return below == null;
    }

    public Positions deleted() {
        return deleted;
    }

    /** For each inserted row, in key order, the stored row that it precedes. */
    public Positions inserted() {
        return inserted;
    }

    /** A column of the inserted rows. */
    public PendingValues insertedValues(Column column) {
        if (below != null && !changesInserts) {
            return below.insertedValues(column);
        }
        ColumnKey key = new ColumnKey(column.id(), column.backfill());
        PendingValues values = insertedValues.get(key);
        return values != null ? values : insertedValues.computeIfAbsent(key, _ -> gatherInserts(column));
    }

    /** The changes to a column's stored values, to be applied in this order. */
    public List<Patch> patches(Column column) {
        if (below == null) {
            return List.of();
        }
        List<Patch> found = patches.get(column.id());
        if (found != null) {
            return found;
        }
        List<Patch> lower = below.patches(column);
        return patches.computeIfAbsent(column.id(), _ -> gatherPatch(column, lower));
    }

    private void addInsert(int position, int insertBelow, @Nullable DeltaCursor entry) {
        insertsBelow[inserts.count] = insertBelow;
        inserts.add(position, entry);
    }

    private PendingValues gatherInserts(Column column) {
        ValueVector values = ValueVector.create(column.type().layout(), inserts.count);
        ValueVector lower = below == null || below.inserted.count() == 0
                ? column.backfill()
                : below.insertedValues(column).values();
        for (int entry = 0; entry < inserts.count; ) {
            ValueVector source = inserts.source(entry, column);
            if (source != null) {
                entry = inserts.appendRun(entry, source, values);
            } else if (insertsBelow[entry] < 0) {
                values.appendFrom(column.backfill(), 0);
                entry++;
            } else {
                int first = entry++;
                while (entry < inserts.count && inserts.sections[entry] == null) {
                    entry++;
                }
                values.appendRows(lower, insertsBelow, first, entry);
            }
        }
        return new PendingValues(values);
    }

    private List<Patch> gatherPatch(Column column, List<Patch> lower) {
        ValueVector values = ValueVector.create(column.type().layout(), 0);
        int[] positions = modifies.positions;
        for (int entry = 0; entry < modifies.count; ) {
            ValueVector source = modifies.source(entry, column);
            if (source == null) {
                entry++;
                continue;
            }
            int first = entry;
            int count = values.size();
            entry = modifies.appendRun(first, source, values);
            // The positions are shared for as long as every modify has this column.
            if (count < first) {
                positions = positions == modifies.positions ? Arrays.copyOf(positions, modifies.count) : positions;
                System.arraycopy(modifies.positions, first, positions, count, entry - first);
            }
        }
        int count = values.size();
        if (count == 0) {
            return lower;
        }
        List<Patch> stack = new ArrayList<>(lower);
        stack.add(new Patch(new Positions(positions, count), values));
        return List.copyOf(stack);
    }
}
