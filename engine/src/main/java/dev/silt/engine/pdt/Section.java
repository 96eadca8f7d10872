package dev.silt.engine.pdt;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The part of a value space that holds the entries of one shape: a read-only vector per column. */
public final class Section {
    /** A digest for each column that is asked for, which all versions of a section share. */
    static final class Digests {
        private final Map<Integer, Digest> bySlot = new ConcurrentHashMap<>();

        Digest of(int slot) {
            return bySlot.computeIfAbsent(slot, _ -> new Digest());
        }
    }

    private final Shape shape;
    private final ValueVector[] vectors;
    private final ValueVector[] keys;
    private final int rowCount;
    private final Digests digests;

    Section(Shape shape, ValueVector[] vectors, int rowCount, int[] sortColumnIds, Digests digests) {
        this.shape = shape;
        this.vectors = vectors;
        this.rowCount = rowCount;
        this.digests = digests;
        // Modifies never hold a sort column; inserts and ghosts hold them all.
        keys = new ValueVector[shape.slotOf(sortColumnIds[0]) < 0 ? 0 : sortColumnIds.length];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = vectors[shape.slotOf(sortColumnIds[i])];
        }
    }

    public Shape shape() {
        return shape;
    }

    /** Null if this section's entries have no value for the column. */
    public @Nullable ValueVector column(int columnId) {
        int slot = shape.slotOf(columnId);
        return slot < 0 ? null : vectors[slot];
    }

    /** The sort columns of inserts or ghosts. */
    public ValueVector[] keys() {
        return keys;
    }

    /** The same values as {@link #column}, in the form that is best for a scan. */
    public @Nullable ValueVector scanned(int columnId) {
        int slot = shape.slotOf(columnId);
        if (slot < 0) {
            return null;
        }
        return shape.layout(slot) == Layout.BYTES ? digests.of(slot).shareRepeats(vectors[slot]) : vectors[slot];
    }

    /** Covers the column's values here, with those that no entry refers to any more, or not yet. */
    public @Nullable ValueRange range(int columnId) {
        int slot = shape.slotOf(columnId);
        return slot < 0 ? null : digests.of(slot).range(vectors[slot]);
    }

    ValueVector[] vectors() {
        return vectors;
    }

    int rowCount() {
        return rowCount;
    }
}
