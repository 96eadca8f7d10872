package dev.silt.engine.scan;

import dev.silt.engine.merge.Positions;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Puts inserts in their places among a vector's live rows. The places are worked out once, and serve every column. */
final class Interleaving {
    private final int[] storedRows = new int[Batch.CAPACITY];
    private final int[] storedPlaces = new int[Batch.CAPACITY];
    private final int[] insertPlaces = new int[Batch.CAPACITY];
    private int storedCount;
    private int insertCount;
    private Positions inserted;
    private Selection live = new Selection();
    private int firstRow;
    private int nextRow;
    private int nextInsert;
    private int endInsert;

    Interleaving(Positions inserted) {
        this.inserted = inserted;
    }

    /** Starts on the stored vector at {@code first}, and the inserts that precede its rows. */
    void start(int first, Selection liveRows, Positions inserts, int fromInsert, int toInsert) {
        firstRow = first;
        live = liveRows;
        inserted = inserts;
        nextRow = 0;
        nextInsert = fromInsert;
        endInsert = toInsert;
    }

    /** Plans the next output vector, and returns its size: 0 when all rows are out. */
    int next() {
        int[] rows = live.rows();
        storedCount = 0;
        insertCount = 0;
        int size = 0;
        for (; size < Batch.CAPACITY && (nextRow < live.count() || nextInsert < endInsert); size++) {
            if (nextInsert < endInsert
                    && (nextRow == live.count() || inserted.get(nextInsert) - firstRow <= rows[nextRow])) {
                insertPlaces[insertCount++] = size;
                nextInsert++;
            } else {
                storedRows[storedCount] = rows[nextRow++];
                storedPlaces[storedCount++] = size;
            }
        }
        return size;
    }

    void merge(ValueVector stored, ColumnReader reader, ValueVector target) {
        ValueVector inserts = reader.readInserts(nextInsert - insertCount, nextInsert);
        if (target instanceof Int64Vector merged && !stored.mayHaveNulls() && !inserts.mayHaveNulls()) {
            mergeLongs(((Int64Vector) stored).values(), ((Int64Vector) inserts).values(), merged);
        } else {
            mergeAny(stored, inserts, target);
        }
        if (target instanceof Int64Vector merged) {
            Int64Vector first = (Int64Vector) stored;
            Int64Vector second = (Int64Vector) inserts;
            merged.setBounds(
                    Math.min(first.lowerBound(), second.lowerBound()),
                    Math.max(first.upperBound(), second.upperBound()));
        }
    }

    private void mergeLongs(long[] stored, long[] inserts, Int64Vector target) {
        target.reset(storedCount + insertCount);
        long[] output = target.values();
        for (int i = 0; i < storedCount; i++) {
            output[storedPlaces[i]] = stored[storedRows[i]];
        }
        for (int i = 0; i < insertCount; i++) {
            output[insertPlaces[i]] = inserts[i];
        }
    }

    private void mergeAny(ValueVector stored, ValueVector inserts, ValueVector target) {
        target.reset(0);
        for (int i = 0, from = 0; i <= insertCount; i++) {
            int to = i < insertCount ? insertPlaces[i] - i : storedCount;
            if (to > from) {
                target.appendRows(stored, storedRows, from, to);
            }
            if (i < insertCount) {
                target.appendFrom(inserts, i);
            }
            from = to;
        }
    }
}
