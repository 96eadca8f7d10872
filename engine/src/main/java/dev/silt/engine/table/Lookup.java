package dev.silt.engine.table;

import dev.silt.engine.schema.Column;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/** The rows of a batch of keys. Row {@code i} of each column answers key {@code i}, and is NULL if that is missing. */
public final class Lookup {
    private final boolean[] found;
    private final ValueVector[] columns;

    private Lookup(boolean[] found, ValueVector[] columns) {
        this.found = found;
        this.columns = columns;
    }

    /** Looks up sort keys in any order, except those that are not {@code eligible}. */
    static Lookup bySortKey(LayeredRows rows, ValueVector[] keys, boolean[] eligible, List<Column> wanted) {
        int count = eligible.length;
        boolean[] found = new boolean[count];
        int[] fetched = new int[count];
        long[] rids = new long[count];
        int hits = 0;
        KeyResolver resolver = new KeyResolver(rows, count);
        for (int row : RowSorter.byKey(keys, count)) {
            if (eligible[row] && resolver.resolve(keys, row)) {
                found[row] = true;
                if (hits == 0 || rids[hits - 1] != resolver.rid()) {
                    rids[hits++] = resolver.rid();
                }
                fetched[row] = hits - 1;
            }
        }
        ValueVector[] columns = Column.vectorsFor(wanted);
        RowFetcher fetcher = new RowFetcher(rows, rids, wanted.isEmpty() ? 0 : hits);
        for (int slot = 0; slot < columns.length; slot++) {
            ValueVector values = fetcher.fetch(wanted.get(slot));
            values.appendNull();
            for (int row = 0; row < count; row++) {
                columns[slot].appendFrom(values, found[row] ? fetched[row] : hits);
            }
        }
        return new Lookup(found, columns);
    }

    static Lookup byPrimaryKey(Table table, ValueVector[] keys, List<Column> wanted) {
        boolean[] all = new boolean[keys[0].size()];
        Arrays.fill(all, true);
        List<Column> sortColumns = table.rows().sortColumns();
        LayeredRows index = table.index();
        if (index != null) {
            Lookup sortKeys = bySortKey(index, keys, all, sortColumns);
            return bySortKey(table.rows(), sortKeys.columns, sortKeys.found, wanted);
        }
        List<Column> keyColumns = table.schema().keyColumns();
        ValueVector[] reordered = sortColumns.stream()
                .map(column -> keys[Column.slotOf(keyColumns, column.id())])
                .toArray(ValueVector[]::new);
        return bySortKey(table.rows(), reordered, all, wanted);
    }

    public boolean found(int key) {
        return found[key];
    }

    /** One of the wanted columns. */
    public ValueVector column(int slot) {
        return columns[slot];
    }
}
