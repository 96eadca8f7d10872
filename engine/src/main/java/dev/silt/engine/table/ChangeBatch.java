package dev.silt.engine.table;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Changes to one table, by key and in order, held in columns. A column without a value in some row is <em>absent</em>
 * there: an update keeps what is stored, and an insert takes the default. Applying a batch leaves it as it was.
 */
public final class ChangeBatch {
    private final TableSchema schema;
    private final List<Column> columns;
    private final ValueVector[] vectors;
    private final BitSet[] absent;
    private final BitSet partialRows = new BitSet();
    private ChangeKind[] kinds = new ChangeKind[16];
    private int size;

    /** A batch with the table's visible columns. */
    public ChangeBatch(TableSchema schema) {
        this(schema, schema.columns());
    }

    /** A batch with some columns; the others are absent from every row. */
    public ChangeBatch(TableSchema schema, List<Column> columns) {
        this.schema = schema;
        this.columns = List.copyOf(columns);
        vectors = Column.vectorsFor(columns);
        absent = new BitSet[vectors.length];
        Arrays.setAll(absent, _ -> new BitSet(0));
    }

    public TableSchema schema() {
        return schema;
    }

    public List<Column> columns() {
        return columns;
    }

    /** The number of finished rows. */
    public int size() {
        return size;
    }

    /** Where to append the current row's value of a column. */
    public ValueVector vector(int slot) {
        return vectors[slot];
    }

    public ChangeKind kind(int row) {
        return kinds[row];
    }

    /** The vector holds the column's default in a row where it is absent. */
    public boolean isAbsent(int slot, int row) {
        return absent[slot].get(row);
    }

    /** Whether any of this batch's columns is absent from a row. */
    public boolean isPartial(int row) {
        return partialRows.get(row);
    }

    public void endRow(ChangeKind kind) {
        for (int slot = 0; slot < vectors.length; slot++) {
            int values = vectors[slot].size() - size;
            if (values == 0) {
                vectors[slot].appendFrom(columns.get(slot).defaultValue(), 0);
                absent[slot].set(size);
                partialRows.set(size);
            } else if (values != 1) {
                throw new IllegalStateException(columns.get(slot).name() + " has " + values + " values in one row");
            }
        }
        addKinds(kind, 1);
    }

    /** Forgets the values appended since the last finished row. */
    public void cancelRow() {
        for (ValueVector vector : vectors) {
            vector.truncate(size);
        }
    }

    /** Adds the selected rows of a batch that has a vector for each of this batch's columns. */
    public void append(ChangeKind kind, Batch rows) {
        Selection selection = rows.selection();
        for (int slot = 0; slot < vectors.length; slot++) {
            if (selection.isAll()) {
                vectors[slot].appendRange(rows.column(slot), 0, selection.size());
            } else {
                vectors[slot].appendRows(rows.column(slot), selection.rows(), 0, selection.count());
            }
        }
        addKinds(kind, selection.count());
    }

    /** A copy with the given rows, in the given order. */
    public ChangeBatch select(int[] rows) {
        ChangeBatch copy = new ChangeBatch(schema, columns);
        copy.size = rows.length;
        copy.kinds = new ChangeKind[rows.length];
        int[] partial = new int[rows.length];
        int partialCount = 0;
        for (int i = 0; i < rows.length; i++) {
            copy.kinds[i] = kinds[rows[i]];
            if (partialRows.get(rows[i])) {
                copy.partialRows.set(i);
                partial[partialCount++] = i;
            }
        }
        for (int slot = 0; slot < vectors.length; slot++) {
            if (vectors[slot] instanceof BytesVector strings) {
                ((BytesVector) copy.vectors[slot])
                        .strings()
                        .reserve(rows.length, strings.strings().usedBytes());
            }
            copy.vectors[slot].appendRows(vectors[slot], rows, 0, rows.length);
            for (int i = 0; i < partialCount; i++) {
                if (absent[slot].get(rows[partial[i]])) {
                    copy.absent[slot].set(partial[i]);
                }
            }
        }
        return copy;
    }

    /** Empties the batch, and keeps its memory for the next rows. */
    public void clear() {
        for (int slot = 0; slot < vectors.length; slot++) {
            vectors[slot].reset(0);
            absent[slot].clear();
        }
        partialRows.clear();
        size = 0;
    }

    public long retainedBytes() {
        return Arrays.stream(vectors).mapToLong(ValueVector::retainedBytes).sum();
    }

    private void addKinds(ChangeKind kind, int rows) {
        if (size + rows > kinds.length) {
            kinds = Arrays.copyOf(kinds, Math.max(size + rows, 2 * size));
        }
        for (int i = 0; i < rows; i++) {
            kinds[size++] = kind;
        }
    }
}
