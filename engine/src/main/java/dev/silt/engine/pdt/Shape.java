package dev.silt.engine.pdt;

import dev.silt.engine.schema.Column;
import dev.silt.engine.type.Layout;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The set of columns that an entry has values for, in the order of their ids. */
public final class Shape {
    private final int[] columnIds;
    private final Layout[] layouts;
    private final int[] slots;
    private final int hash;

    Shape(SortedMap<Integer, Layout> columns) {
        columnIds = columns.keySet().stream().mapToInt(Integer::intValue).toArray();
        layouts = columns.values().toArray(Layout[]::new);
        slots = new int[columns.isEmpty() ? 0 : columns.lastKey() + 1];
        Arrays.fill(slots, -1);
        for (int slot = 0; slot < columnIds.length; slot++) {
            slots[columnIds[slot]] = slot;
        }
        hash = Arrays.hashCode(columnIds);
    }

    public static Shape of(List<Column> columns) {
        SortedMap<Integer, Layout> layouts = new TreeMap<>();
        columns.forEach(column -> layouts.put(column.id(), column.type().layout()));
        return new Shape(layouts);
    }

    public int size() {
        return columnIds.length;
    }

    public int columnId(int slot) {
        return columnIds[slot];
    }

    /** The column's place in this shape, or -1. */
    public int slotOf(int columnId) {
        return columnId < slots.length ? slots[columnId] : -1;
    }

    Layout layout(int slot) {
        return layouts[slot];
    }

    boolean overlaps(Shape other) {
        return sharedColumns(other) > 0;
    }

    Shape union(Shape other) {
        if (equals(other)) {
            return this;
        }
        int shared = sharedColumns(other);
        if (shared == other.size() || shared == size()) {
            return shared == other.size() ? this : other;
        }
        SortedMap<Integer, Layout> columns = new TreeMap<>();
        addTo(columns);
        other.addTo(columns);
        return new Shape(columns);
    }

    private int sharedColumns(Shape other) {
        int shared = 0;
        for (int columnId : columnIds) {
            shared += other.slotOf(columnId) >= 0 ? 1 : 0;
        }
        return shared;
    }

    private void addTo(Map<Integer, Layout> columns) {
        for (int slot = 0; slot < columnIds.length; slot++) {
            columns.put(columnIds[slot], layouts[slot]);
        }
    }

    @Override
    public boolean equals(Object other) {
        return this == other || (other instanceof Shape shape && Arrays.equals(columnIds, shape.columnIds));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
