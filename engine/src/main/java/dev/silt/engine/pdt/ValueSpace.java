package dev.silt.engine.pdt;

import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values of a tree's entries, in columns. It only grows, and all versions of a tree share it: each version reads
 * through the {@linkplain #sections views} that were taken when it was made. One thread at a time may append.
 */
final class ValueSpace {
    private static final class Growing {
        final int number;
        final Shape shape;
        final ValueVector[] vectors;
        int rowCount;

        @Nullable
        Section view;

        Growing(int number, Shape shape) {
            this.number = number;
            this.shape = shape;
            vectors = new ValueVector[shape.size()];
            for (int slot = 0; slot < vectors.length; slot++) {
                vectors[slot] = ValueVector.create(shape.layout(slot), 0);
            }
        }
    }

    private final int[] sortColumnIds;
    private final List<Growing> sections = new ArrayList<>();
    private final Map<Shape, Growing> byShape = new HashMap<>();

    ValueSpace(int[] sortColumnIds) {
        this.sortColumnIds = sortColumnIds;
    }

    /** Reserves a row, and returns its reference. The caller appends one value to each of its {@link #vectors}. */
    long reserve(EntryKind kind, Shape shape) {
        Growing section = byShape.get(shape);
        if (section == null) {
            section = new Growing(sections.size(), shape);
            sections.add(section);
            byShape.put(shape, section);
        }
        section.view = null;
        if (shape.size() > 0 && section.vectors[shape.size() - 1].size() < section.rowCount) {
            dropUnfinishedRow(section);
        }
        return Reference.of(kind, section.number, section.rowCount++);
    }

    ValueVector[] vectors(long reference) {
        return sections.get(Reference.section(reference)).vectors;
    }

    /** Copies a row from another space. */
    long copy(EntryKind kind, Section source, int row) {
        long reference = reserve(kind, source.shape());
        ValueVector[] from = source.vectors();
        ValueVector[] to = vectors(reference);
        for (int slot = 0; slot < to.length; slot++) {
            to[slot].appendFrom(from[slot], row);
        }
        return reference;
    }

    /** Adds a row with the columns of both rows, where those of {@code newer} win. */
    long combine(EntryKind kind, Section older, int olderRow, Section newer, int newerRow) {
        Shape shape = older.shape().union(newer.shape());
        long reference = reserve(kind, shape);
        ValueVector[] to = vectors(reference);
        for (int slot = 0; slot < to.length; slot++) {
            int columnId = shape.columnId(slot);
            ValueVector changed = newer.column(columnId);
            if (changed != null) {
                to[slot].appendFrom(changed, newerRow);
            } else {
                to[slot].appendFrom(older.vectors()[older.shape().slotOf(columnId)], olderRow);
            }
        }
        return reference;
    }

    /** Adds a whole section, as it was read from a file. */
    void adopt(Shape shape, ValueVector[] vectors, int rowCount) {
        Growing section = new Growing(sections.size(), shape);
        System.arraycopy(vectors, 0, section.vectors, 0, vectors.length);
        section.rowCount = rowCount;
        sections.add(section);
        byShape.put(shape, section);
    }

    /** Views of all rows so far, which later appends leave intact. */
    Section[] sections() {
        Section[] views = new Section[sections.size()];
        for (Growing section : sections) {
            Section view = section.view;
            if (view == null) {
                dropUnfinishedRow(section);
                ValueVector[] vectors = new ValueVector[section.vectors.length];
                for (int slot = 0; slot < vectors.length; slot++) {
                    vectors[slot] = section.vectors[slot].view();
                }
                view = new Section(section.shape, vectors, section.rowCount, sortColumnIds);
                section.view = view;
            }
            views[section.number] = view;
        }
        return views;
    }

    long retainedBytes() {
        long bytes = 0;
        for (Growing section : sections) {
            for (ValueVector vector : section.vectors) {
                bytes += vector.retainedBytes();
            }
        }
        return bytes;
    }

    /** An append that failed halfway, for lack of memory, must not shift the columns against each other. */
    private static void dropUnfinishedRow(Growing section) {
        for (ValueVector vector : section.vectors) {
            section.rowCount = Math.min(section.rowCount, vector.size());
        }
        for (ValueVector vector : section.vectors) {
            vector.truncate(section.rowCount);
        }
    }
}
