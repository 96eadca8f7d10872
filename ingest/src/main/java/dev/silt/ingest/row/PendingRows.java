package dev.silt.ingest.row;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.BitSet;

/** One table's decoded changes, each with the number of the record that it came from. */
public final class PendingRows {
    private final ChangeBatch batch;
    private final BitSet dropped = new BitSet();
    private final BitSet needingStored = new BitSet();
    private int[] records;

    PendingRows(TableSchema schema, int expectedRows) {
        batch = new ChangeBatch(schema);
        records = new int[Math.max(16, expectedRows)];
        for (int slot = 0; slot < batch.columns().size(); slot++) {
            batch.vector(slot).ensureCapacity(expectedRows);
        }
    }

    public ChangeBatch batch() {
        return batch;
    }

    public int record(int row) {
        return records[row];
    }

    public ValueVector[] keys() {
        return batch.schema().primaryKey().stream()
                .map(id -> batch.vector(Column.slotOf(batch.columns(), id)))
                .toArray(ValueVector[]::new);
    }

    /** Whether a row lacks a value that only the stored row has, and so cannot be an insert. */
    public boolean needsStored(int row) {
        return needingStored.get(row);
    }

    public boolean anyNeedsStored() {
        return !needingStored.isEmpty();
    }

    public boolean isDropped(int row) {
        return dropped.get(row);
    }

    public void drop(int row) {
        dropped.set(row);
    }

    /** These rows without the dropped ones. */
    public PendingRows compacted() {
        if (dropped.isEmpty()) {
            return this;
        }
        PendingRows kept = new PendingRows(batch.schema(), batch.size() - dropped.cardinality());
        for (int row = dropped.nextClearBit(0); row < batch.size(); row = dropped.nextClearBit(row + 1)) {
            for (int slot = 0; slot < batch.columns().size(); slot++) {
                if (!batch.isAbsent(slot, row)) {
                    kept.batch.vector(slot).appendFrom(batch.vector(slot), row);
                }
            }
            kept.end(batch.kind(row), records[row], needsStored(row));
        }
        return kept;
    }

    void end(ChangeKind kind, int record, boolean needsStored) {
        int row = batch.size();
        if (row == records.length) {
            records = Arrays.copyOf(records, 2 * row);
        }
        records[row] = record;
        if (needsStored) {
            needingStored.set(row);
        }
        batch.endRow(kind);
    }

    /** Takes back the latest record's rows, finished or not. */
    void dropRecord(int record) {
        batch.cancelRow();
        for (int row = batch.size() - 1; row >= 0 && records[row] == record; row--) {
            dropped.set(row);
        }
    }
}
