package dev.silt.engine.join;

import dev.silt.engine.vector.Int64Vector;

/**
 * The keys of a build side as words, by row.
 *
 * @param absent flags the rows that can match nothing; empty if there is none
 * @param present how many rows are not absent
 */
@SuppressWarnings("ArrayRecordComponent") // The arrays are too large to copy, and the record is never compared.
record KeySet(long[] words, boolean[] absent, int rows, int present, long least, long greatest) {
    private static final boolean[] NONE_ABSENT = {};
    private static final long ALWAYS_DENSE_SPAN = 1L << 23;
    private static final long MAX_DENSE_SPAN = (1L << 31) - 2 * Long.SIZE;
    /** A bitmap and its ranks take this many bits for a key's share of a hash table. */
    private static final long DENSE_SPAN_PER_KEY = 170;

    static KeySet of(long[] words, boolean[] absent, int rows) {
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        int present = 0;
        for (int row = 0; row < rows; row++) {
            if (absent.length == 0 || !absent[row]) {
                least = Math.min(least, words[row]);
                greatest = Math.max(greatest, words[row]);
                present++;
            }
        }
        return present == 0
                ? new KeySet(words, absent, rows, 0, 0, 0)
                : new KeySet(words, absent, rows, present, least, greatest);
    }

    /** The keys of a collected column, whose bounds are exact. */
    static KeySet ofColumn(Int64Vector column, int rows) {
        return column.mayHaveNulls() || rows == 0
                ? of(column.values(), column.mayHaveNulls() ? column.nulls() : NONE_ABSENT, rows)
                : new KeySet(column.values(), NONE_ABSENT, rows, rows, column.lowerBound(), column.upperBound());
    }

    boolean has(int row) {
        return absent.length == 0 || !absent[row];
    }

    /** Whether a bit for every possible key is affordable. */
    boolean isDense() {
        long limit = Math.clamp(DENSE_SPAN_PER_KEY * present, ALWAYS_DENSE_SPAN, MAX_DENSE_SPAN);
        return Long.compareUnsigned(greatest - least, limit) < 0;
    }
}
