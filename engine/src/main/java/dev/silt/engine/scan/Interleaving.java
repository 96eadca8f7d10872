package dev.silt.engine.scan;

import dev.silt.engine.merge.Positions;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Puts inserts in their places among a vector's live rows. The runs are worked out once, and serve every column. */
final class Interleaving {
    // Each run is a start and an end. Runs of inserts have the complement of their start.
    private final int[] runs = new int[2 * Batch.CAPACITY];
    private int runCount;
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
        long[] mask = live.mask();
        int size = 0;
        runCount = 0;
        while (size < Batch.CAPACITY) {
            nextRow = find(mask, nextRow, 0);
            int from = nextInsert;
            while (nextInsert < endInsert
                    && inserted.get(nextInsert) - firstRow <= nextRow
                    && size + nextInsert - from < Batch.CAPACITY) {
                nextInsert++;
            }
            if (nextInsert > from) {
                addRun(~from, nextInsert);
                size += nextInsert - from;
            } else if (nextRow < live.size()) {
                int end = Math.min(find(mask, nextRow, -1), nextRow + Batch.CAPACITY - size);
                if (nextInsert < endInsert) {
                    end = Math.min(end, inserted.get(nextInsert) - firstRow);
                }
                addRun(nextRow, end);
                size += end - nextRow;
                nextRow = end;
            } else {
                break;
            }
        }
        return size;
    }

    void merge(ValueVector stored, ValueVector inserts, ValueVector target) {
        target.reset(0);
        for (int run = 0; run < runCount; run += 2) {
            boolean isInsert = runs[run] < 0;
            target.appendRange(isInsert ? inserts : stored, isInsert ? ~runs[run] : runs[run], runs[run + 1]);
        }
        if (target instanceof Int64Vector merged) {
            Int64Vector first = (Int64Vector) stored;
            Int64Vector second = (Int64Vector) inserts;
            merged.setBounds(
                    Math.min(first.lowerBound(), second.lowerBound()),
                    Math.max(first.upperBound(), second.upperBound()));
        }
    }

    private void addRun(int start, int end) {
        runs[runCount++] = start;
        runs[runCount++] = end;
    }

    /** The first row from {@code from} on whose bit differs from those of {@code skipped}, or the size. */
    private int find(long[] mask, int from, long skipped) {
        for (int row = from; row < live.size(); row = (row | 63) + 1) {
            long bits = (mask[row >>> 6] ^ skipped) >>> row;
            if (bits != 0) {
                return Math.min(live.size(), row + Long.numberOfTrailingZeros(bits));
            }
        }
        return live.size();
    }
}
