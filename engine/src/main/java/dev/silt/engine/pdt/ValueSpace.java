package dev.silt.engine.pdt;

import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The values of a tree's entries, in columns. It only grows, and all versions of a tree share it: each version reads
 * through the {@linkplain #sections views} that were taken when it was made. One thread at a time may append.
 */
final class ValueSpace {
    /** Most trees have an insert's, a ghost's and one modify's shape, which are found without hashing. */
    private static final int SCANNED_SECTIONS = 4;

    private final int[] sortColumnIds;
    private final List<GrowingSection> sections = new ArrayList<>();
    private final Map<Shape, GrowingSection> byShape = new HashMap<>();
    private final Shape[] recentShapes = new Shape[SCANNED_SECTIONS];

    ValueSpace(int[] sortColumnIds) {
        this.sortColumnIds = sortColumnIds;
    }

    /** Reserves a row, and returns its reference. The caller appends one value to each of its {@link #vectors}. */
    long reserve(EntryKind kind, Shape shape) {
        GrowingSection section = sectionOf(shape);
        return Reference.of(kind, section.number, section.reserve());
    }

    ValueVector[] vectors(long reference) {
        return sections.get(Reference.section(reference)).vectors();
    }

    /** Copies a row of vectors that are in the order of the shape's slots. */
    long copy(EntryKind kind, Shape shape, ValueVector[] source, int row) {
        GrowingSection section = sectionOf(shape);
        return Reference.of(kind, section.number, section.copy(source, row));
    }

    /** Copies a row from another space. */
    long copy(EntryKind kind, Section source, int row) {
        return copy(kind, source.shape(), source.vectors(), row);
    }

    /** Adds a row with the columns of both rows, where those of {@code newer} win. */
    long combine(EntryKind kind, Section older, int olderRow, Section newer, int newerRow) {
        Shape shape = newer.shape().union(older.shape());
        if (shape.size() == newer.shape().size()) {
            return copy(kind, newer, newerRow);
        }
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

    /** Adds a whole section. */
    GrowingSection adopt(Shape shape, ValueVector[] vectors, int rowCount) {
        GrowingSection section = new GrowingSection(sections.size(), shape, vectors, rowCount);
        sections.add(section);
        byShape.put(shape, section);
        return section;
    }

    /** Views of all rows so far, which later appends leave intact. */
    Section[] sections() {
        Section[] views = new Section[sections.size()];
        Arrays.setAll(views, number -> sections.get(number).view(sortColumnIds));
        return views;
    }

    long retainedBytes() {
        long bytes = 0;
        for (GrowingSection section : sections) {
            bytes += section.retainedBytes();
        }
        return bytes;
    }

    @SuppressWarnings("ReferenceEquality") // Identity only spares the comparison that the map would make.
    private GrowingSection sectionOf(Shape shape) {
        for (int number = 0; number < SCANNED_SECTIONS; number++) {
            if (recentShapes[number] == shape) {
                return sections.get(number);
            }
        }
        GrowingSection section = byShape.get(shape);
        if (section == null) {
            ValueVector[] vectors = new ValueVector[shape.size()];
            Arrays.setAll(vectors, slot -> ValueVector.create(shape.layout(slot), 0));
            section = adopt(shape, vectors, 0);
        }
        if (section.number < SCANNED_SECTIONS) {
            recentShapes[section.number] = shape;
        }
        return section;
    }
}
