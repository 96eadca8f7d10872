package dev.silt.engine.pdt;

import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The writable side of a {@link Section}. Copies from one source are noted and then made a column at a time: row by
 * row, nearly every value would miss the CPU's cache.
 */
final class GrowingSection {
    private static final ValueVector[] NO_SOURCE = {};
    private static final int[] NO_ROWS = {};

    final int number;
    final Shape shape;

    private final ValueVector[] vectors;
    private final Section.Digests digests = new Section.Digests();
    /** Rows in the vectors, not counting those that are only noted. */
    private int rowCount;

    private ValueVector[] source = NO_SOURCE;
    private int[] noted = NO_ROWS;
    private int notedCount;
    private @Nullable Section view;

    GrowingSection(int number, Shape shape, ValueVector[] vectors, int rowCount) {
        this.number = number;
        this.shape = shape;
        this.vectors = vectors;
        this.rowCount = rowCount;
    }

    /** Adds a row of {@code from}, which must stay as it is until the next {@link #view}. Returns the new row. */
    int copy(ValueVector[] from, int row) {
        if (from != source) {
            settle();
            source = from;
        }
        if (notedCount == noted.length) {
            noted = Arrays.copyOf(noted, 4 * notedCount + 16);
        }
        noted[notedCount] = row;
        view = null;
        return rowCount + notedCount++;
    }

    /** Adds a row, whose values the caller appends to the {@link #vectors}. */
    int reserve() {
        settle();
        view = null;
        return rowCount++;
    }

    ValueVector[] vectors() {
        return vectors;
    }

    /** All rows so far, which later appends leave intact. */
    Section view(int[] sortColumnIds) {
        Section current = view;
        if (current == null) {
            settle();
            noted = NO_ROWS;
            ValueVector[] views = new ValueVector[vectors.length];
            Arrays.setAll(views, slot -> vectors[slot].view());
            current = new Section(shape, views, rowCount, sortColumnIds, digests);
            view = current;
        }
        return current;
    }

    long retainedBytes() {
        long bytes = 0;
        for (ValueVector vector : vectors) {
            bytes += vector.retainedBytes();
        }
        return bytes;
    }

    private void settle() {
        if (vectors.length > 0 && vectors[vectors.length - 1].size() < rowCount) {
            // An append failed halfway, for lack of memory. No tree has its rows, and they must not shift the columns.
            rowCount = vectors[vectors.length - 1].size();
            for (ValueVector vector : vectors) {
                vector.truncate(rowCount);
            }
        }
        ValueVector[] from = source;
        int count = notedCount;
        source = NO_SOURCE;
        notedCount = 0;
        rowCount += count;
        for (int slot = 0; slot < vectors.length && count > 0; slot++) {
            vectors[slot].appendRows(from[slot], noted, 0, count);
        }
    }
}
