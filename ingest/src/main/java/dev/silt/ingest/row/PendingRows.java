package dev.silt.ingest.row;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** One table's decoded changes, each with the number of the record that it came from. */
public final class PendingRows {
    private final ChangeBatch batch;
    private final BitSet dropped = new BitSet();
    private final BitSet needingStored = new BitSet();
    private int[] records;

    PendingRows(TableSchema schema, int expectedRows) {
        this(new ChangeBatch(schema), new int[Math.max(16, expectedRows)]);
        for (int slot = 0; slot < batch.columns().size(); slot++) {
            batch.vector(slot).ensureCapacity(expectedRows);
        }
    }

    private PendingRows(ChangeBatch batch, int[] records) {
        this.batch = batch;
        this.records = records;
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
        int[] rows = IntStream.range(0, batch.size())
                .filter(row -> !dropped.get(row))
                .toArray();
        PendingRows selected = new PendingRows(batch.select(rows), new int[rows.length]);
        for (int i = 0; i < rows.length; i++) {
            selected.records[i] = records[rows[i]];
            if (needsStored(rows[i])) {
                selected.needingStored.set(i);
            }
        }
        return selected;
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
