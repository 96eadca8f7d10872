package dev.silt.engine.table;

import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.schema.Column;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Places changes in a table that is not sorted on its primary key. The index gives each key's clustering values, and
 * with them the row's place. A row whose clustering values change is deleted there and inserted at its new place.
 */
final class IndexedChanges {
    private final LayeredRows rows;
    private final BoundBatch batch;
    private final NetChanges changes;
    private final EntryWriter indexEntries;

    // The steps to take on the rows: for each its sort key, its kind and the change that it is part of.
    private final ValueVector[] stepKeys;
    private final EntryKind[] stepKinds;
    private final int[] stepChanges;
    private int steps;

    IndexedChanges(LayeredRows rows, LayeredRows index, BoundBatch batch, NetChanges changes) {
        this.rows = rows;
        this.batch = batch;
        this.changes = changes;
        indexEntries = new EntryWriter(index, batch, changes);
        List<Column> sortColumns = rows.sortColumns();
        stepKeys = Column.vectorsFor(sortColumns);
        stepKinds = new EntryKind[2 * changes.count()];
        stepChanges = new int[stepKinds.length];

        long[] storedRids = changes.storedRids();
        RowFetcher fetcher = new RowFetcher(index, storedRids, storedRids.length);
        ValueVector[] oldKeys = sortColumns.stream().map(fetcher::fetch).toArray(ValueVector[]::new);
        ValueVector[] primaryKeys = batch.vectorsOf(index.sortColumns());
        int[] slots = sortColumns.stream()
                .mapToInt(column -> Column.slotOf(batch.columns(), column.id()))
                .toArray();
        for (int change = 0, old = 0; change < changes.count(); change++) {
            EntryKind kind = changes.kind(change);
            if (kind == EntryKind.DELETE) {
                addOldKey(change, oldKeys, old++);
                indexEntries.delete(changes.rid(change), primaryKeys, changes.lastRow(change));
                continue;
            }
            addNewKey(change, slots, oldKeys, old);
            if (kind == EntryKind.INSERT) {
                indexEntries.insert(changes.rid(change), change);
            } else if (staysInPlace(oldKeys, old++)) {
                stepKinds[steps - 1] = EntryKind.MODIFY;
            } else {
                addOldKey(change, oldKeys, old - 1);
                indexEntries.modify(changes.rid(change), change);
            }
        }
    }

    DeltaTree indexDelta() {
        return indexEntries.build();
    }

    DeltaTree rowsDelta() {
        int[] order = RowSorter.byKey(stepKeys, steps);
        long[] rids = new long[steps];
        long[] movedRids = new long[steps];
        int[] movedRows = new int[changes.count()];
        int moved = 0;
        KeyResolver resolver = new KeyResolver(rows, steps);
        for (int step : order) {
            if (!resolver.resolve(stepKeys, step) && stepKinds[step] != EntryKind.INSERT) {
                throw new IllegalStateException("the index names a row that the table lacks");
            }
            rids[step] = resolver.rid();
            if (stepKinds[step] == EntryKind.DELETE && changes.kind(stepChanges[step]) == EntryKind.MODIFY) {
                movedRows[stepChanges[step]] = moved;
                movedRids[moved++] = rids[step];
            }
        }
        MovedRows oldRows = new MovedRows(Arrays.copyOf(movedRids, moved));
        EntryWriter entries = new EntryWriter(rows, batch, changes);
        for (int step : order) {
            int change = stepChanges[step];
            switch (stepKinds[step]) {
                case INSERT -> entries.insert(rids[step], change, oldRows::column, movedRows[change]);
                case DELETE -> entries.delete(rids[step], stepKeys, step);
                case MODIFY -> entries.modify(rids[step], change);
            }
        }
        return entries.build();
    }

    private void addOldKey(int change, ValueVector[] oldKeys, int old) {
        for (int i = 0; i < stepKeys.length; i++) {
            stepKeys[i].appendFrom(oldKeys[i], old);
        }
        addStep(EntryKind.DELETE, change);
    }

    private void addNewKey(int change, int[] slots, ValueVector[] oldKeys, int old) {
        for (int i = 0; i < stepKeys.length; i++) {
            int row = changes.sourceRow(change, slots[i]);
            if (row == NetChanges.KEEP) {
                stepKeys[i].appendFrom(oldKeys[i], old);
            } else {
                batch.copy(slots[i], row, stepKeys[i]);
            }
        }
        addStep(EntryKind.INSERT, change);
    }

    private void addStep(EntryKind kind, int change) {
        stepKinds[steps] = kind;
        stepChanges[steps++] = change;
    }

    private boolean staysInPlace(ValueVector[] oldKeys, int old) {
        for (int i = 0; i < stepKeys.length; i++) {
            // The two zeros sort alike, but the new one must still be stored.
            if (stepKeys[i] instanceof Float64Vector now
                    && !now.isNull(steps - 1)
                    && Double.compare(now.get(steps - 1), ((Float64Vector) oldKeys[i]).get(old)) != 0) {
                return false;
            }
        }
        return Keys.compare(stepKeys, steps - 1, oldKeys, old) == 0;
    }

    /** The stored columns of the rows that move. A column is read only if some change keeps it. */
    private final class MovedRows {
        private final long[] rids;
        private final @Nullable ValueVector[] columns =
                new ValueVector[batch.columns().size()];
        private @Nullable RowFetcher fetcher;

        MovedRows(long[] rids) {
            this.rids = rids;
        }

        ValueVector column(int slot) {
            ValueVector values = columns[slot];
            if (values == null) {
                if (fetcher == null) {
                    fetcher = new RowFetcher(rows, rids, rids.length);
                }
                values = fetcher.fetch(batch.columns().get(slot));
                columns[slot] = values;
            }
            return values;
        }
    }
}
