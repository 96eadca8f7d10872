package dev.silt.engine.pdt;

import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** The part of a value space that holds the entries of one shape: a read-only vector per column. */
public final class Section {
    private final Shape shape;
    private final ValueVector[] vectors;
    private final ValueVector[] keys;
    private final int rowCount;
    // Filled on demand. A race computes an immutable value twice.
    private final @Nullable ValueRange[] ranges;

    Section(Shape shape, ValueVector[] vectors, int rowCount, int[] sortColumnIds) {
        this.shape = shape;
        this.vectors = vectors;
        this.rowCount = rowCount;
        ranges = new ValueRange[vectors.length];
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

    /** Covers the column's values here, those that no entry refers to any more included. */
    public @Nullable ValueRange range(int columnId) {
        int slot = shape.slotOf(columnId);
        if (slot < 0) {
            return null;
        }
        ValueRange range = ranges[slot];
        if (range == null) {
            range = ValueRange.of(vectors[slot], 0, rowCount);
            ranges[slot] = range;
        }
        return range;
    }

    ValueVector[] vectors() {
        return vectors;
    }

    int rowCount() {
        return rowCount;
    }
}
