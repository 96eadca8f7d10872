package dev.silt.engine.merge;

import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The rows that all layers insert into a row group, in key order. They come in runs, each from one source. */
final class Inserts {
    static final Inserts NONE = new Inserts(Positions.NONE, new int[0], new Ints(0), new Ints(0), List.of());

    /** Where some inserts have their values. Both answers are null if the rows are older than the column. */
    interface Source {
        @Nullable
        ValueVector values(Column column);

        @Nullable
        ValueRange range(Column column);
    }

    /** An id alone would not do: one that a transaction took and rolled back is taken again, for another column. */
    private record ColumnKey(int id, ValueVector backfill) {}

    final Positions positions;
    /** For each insert, its row in its source. */
    final int[] rows;

    final Ints runEnds;
    final Ints runSources;
    final List<Source> sources;
    private final Map<ColumnKey, InsertedColumn> columns = new ConcurrentHashMap<>();

    Inserts(Positions positions, int[] rows, Ints runEnds, Ints runSources, List<Source> sources) {
        this.positions = positions;
        this.rows = rows;
        this.runEnds = runEnds;
        this.runSources = runSources;
        this.sources = sources;
    }

    InsertedColumn column(Column column) {
        if (sources.isEmpty()) {
            // All tables share the empty instance, so it remembers no column.
            return new InsertedColumn(this, column);
        }
        ColumnKey key = new ColumnKey(column.id(), column.backfill());
        InsertedColumn found = columns.get(key);
        return found != null ? found : columns.computeIfAbsent(key, _ -> new InsertedColumn(this, column));
    }

    /** The run that holds an insert. */
    int runOf(int insert) {
        int found = Arrays.binarySearch(runEnds.values, 0, runEnds.count, insert);
        return found >= 0 ? found + 1 : -found - 1;
    }
}
