package dev.silt.bench.pdt;

import dev.silt.bench.pdt.SampleTable.Change;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The alternative to a PDT: changes in columns, sorted by key, and merged by comparing keys. It has every advantage of
 * the engine's scan: the same blocks and decoding, deletes as a mask, updates patched in place, and inserts delivered
 * apart without any comparison. What it cannot avoid is decoding the keys and finding each change among them.
 */
final class ValueMerge {
    /** How a change's row is found in a vector of keys. */
    enum Finding {
        /** Compares every row, as the paper's value-based merge does. */
        LINEAR,
        /** Skips rows by a binary search. */
        SEARCH
    }

    private static final int DELETE = -1;

    private final Table stored;
    private final ScanRequest request;
    private final ValueVector[] changedKeys;
    private final int[] updatedColumns;
    private final long[] updatedValues;
    private final List<long[][]> insertedVectors = new ArrayList<>();

    ValueMerge(SampleTable table, Table stored, List<Change> changes) {
        this.stored = stored;
        request = new ScanRequest(table.schema().columns(), List.of(), false);
        List<Change> sorted =
                changes.stream().sorted(Comparator.comparingInt(Change::row)).toList();
        List<Change> edits = sorted.stream()
                .filter(change -> change.kind() != ChangeKind.INSERT)
                .toList();
        changedKeys = Column.vectorsFor(table.schema().keyColumns());
        edits.forEach(change -> table.keyKind().append(change.keyNumber(), slot -> changedKeys[slot]));
        updatedColumns = edits.stream()
                .mapToInt(change -> change.kind() == ChangeKind.DELETE ? DELETE : change.updatedColumn())
                .toArray();
        updatedValues = edits.stream().mapToLong(Change::updatedValue).toArray();
        List<Change> inserts = sorted.stream()
                .filter(change -> change.kind() == ChangeKind.INSERT)
                .toList();
        for (int from = 0; from < inserts.size(); from += Batch.CAPACITY) {
            long[][] vector = new long[SampleTable.VALUE_COLUMNS][Math.min(Batch.CAPACITY, inserts.size() - from)];
            for (int column = 0; column < vector.length; column++) {
                for (int row = 0; row < vector[column].length; row++) {
                    vector[column][row] =
                            SampleTable.value(inserts.get(from + row).keyNumber(), column);
                }
            }
            insertedVectors.add(vector);
        }
    }

    void scan(Finding finding, RowSink sink) {
        ValueVector[] keys = new ValueVector[changedKeys.length];
        long[][] values = new long[SampleTable.VALUE_COLUMNS][];
        int next = 0;
        ScanCursor cursor = new TableScan(stored, request).cursor();
        while (cursor.nextMorsel() >= 0) {
            while (cursor.nextVector()) {
                for (int slot = 0; slot < keys.length; slot++) {
                    keys[slot] = cursor.column(slot);
                }
                for (int column = 0; column < values.length; column++) {
                    values[column] = ((Int64Vector) cursor.column(keys.length + column)).values();
                }
                next = merge(finding, next, keys, values, cursor.selection());
                sink.accept(values, cursor.selection());
            }
        }
        Selection all = new Selection();
        for (long[][] vector : insertedVectors) {
            all.selectAll(vector[0].length);
            sink.accept(vector, all);
        }
    }

    /** Applies the changes from {@code first} that belong to this vector, and returns the first that does not. */
    private int merge(Finding finding, int first, ValueVector[] keys, long[][] values, Selection rows) {
        long[] live = rows.mask();
        int size = rows.size();
        int change = first;
        for (int row = 0; change < updatedColumns.length; change++, row++) {
            row = finding == Finding.LINEAR ? walk(keys, row, size, change) : search(keys, row, size, change);
            if (row == size) {
                break;
            }
            if (updatedColumns[change] == DELETE) {
                live[row >>> 6] &= ~(1L << row);
            } else {
                values[updatedColumns[change]][row] = updatedValues[change];
            }
        }
        rows.maskChanged();
        return change;
    }

    private int walk(ValueVector[] keys, int from, int to, int change) {
        int row = from;
        if (keys.length == 1 && keys[0] instanceof Int64Vector integers) {
            long[] ids = integers.values();
            long wanted = ((Int64Vector) changedKeys[0]).get(change);
            while (row < to && ids[row] < wanted) {
                row++;
            }
            return row;
        }
        while (row < to && Keys.compare(keys, row, changedKeys, change) < 0) {
            row++;
        }
        return row;
    }

    private int search(ValueVector[] keys, int from, int to, int change) {
        if (keys.length == 1 && keys[0] instanceof Int64Vector integers) {
            int found = Arrays.binarySearch(integers.values(), from, to, ((Int64Vector) changedKeys[0]).get(change));
            return found < 0 ? to : found;
        }
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Keys.compare(keys, middle, changedKeys, change) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
