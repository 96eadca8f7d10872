package dev.silt.engine.pdt;

import dev.silt.engine.vector.ValueVector;

/** Builds a tree from entries that come in order. Changing a tree is building one above it, and {@link Propagate}. */
public final class DeltaBuilder {
    private final int[] sortColumnIds;
    private final ValueSpace space;
    private final Edits edits;

    public DeltaBuilder(int[] sortColumnIds, int expectedEntries) {
        this.sortColumnIds = sortColumnIds;
        space = new ValueSpace(sortColumnIds);
        edits = new Edits(expectedEntries);
    }

    /** Adds an entry. The caller appends one value to each returned vector, in the order of the shape's slots. */
    public ValueVector[] add(long sid, EntryKind kind, Shape shape) {
        long reference = space.reserve(kind, shape);
        edits.add(0, sid, reference);
        return space.vectors(reference);
    }

    /** Adds an entry whose values are a row of {@code source}, a vector per slot, which must last until the build. */
    public void add(long sid, EntryKind kind, Shape shape, ValueVector[] source, int row) {
        edits.add(0, sid, space.copy(kind, shape, source, row));
    }

    void copy(DeltaCursor entry) {
        edits.add(0, entry.sid(), space.copy(entry.kind(), entry.section(), entry.row()));
    }

    public DeltaTree build() {
        return new DeltaTree(sortColumnIds, edits.applyTo(DeltaNode.EMPTY), space);
    }
}
