package dev.silt.engine.codec;

import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;

/**
 * A compressed sequence of integers: what every layout is built from. It starts with a tag byte that names one of the
 * subclasses, each of which documents the rest. Whoever contains a sequence knows its length.
 */
abstract sealed class Longs permits PackedLongs, DeltaLongs, RunLongs, DictionaryLongs {
    static final int PACKED = 0;
    static final int DELTA = 1;
    static final int RUNS = 2;
    static final int DICTIONARY = 3;

    static Longs read(ByteReader in, int count) {
        return switch (in.readByte()) {
            case PACKED -> new PackedLongs(in, count);
            case DELTA -> new DeltaLongs(in, count);
            case RUNS -> new RunLongs(in, count);
            case DICTIONARY -> new DictionaryLongs(in, count);
            default -> throw ByteReader.corrupt("its integer codec is unknown");
        };
    }

    abstract Codec codec();

    abstract long get(int index);

    /**
     * Writes {@code count} values, one or more, to the start of {@code out}.
     *
     * @param from a multiple of {@link Batch#CAPACITY}
     * @return true only if the values are all equal
     */
    abstract boolean decode(int from, int count, long[] out);

    /** About how many values {@link #decode} yields in the time of one {@link #get}. */
    abstract int pointCost();

    /** Like {@link #decode(int, int, long[])}, for a vector of dictionary codes. */
    boolean decodeCodes(int from, int count, int[] out) {
        long[] wide = Scratch.get().longs;
        boolean constant = decode(from, count, wide);
        for (int i = 0; i < count; i++) {
            out[i] = (int) wide[i];
        }
        return constant;
    }

    /** Like {@link #decode(int, int, long[])}, but may leave out the rows that are not selected. */
    final boolean decode(int from, Selection rows, long[] out) {
        int count = rows.count();
        if (count * (long) pointCost() >= rows.size() || codec() == Codec.CONSTANT) {
            return decode(from, rows.size(), out);
        }
        decodeRows(from, rows.rows(), count, out);
        return false;
    }

    void decodeRows(int from, int[] rows, int count, long[] out) {
        for (int i = 0; i < count; i++) {
            out[rows[i]] = get(from + rows[i]);
        }
    }

    /** In a sorted range, the first index whose value is at least {@code key}, or {@code to}. */
    abstract int lowerBound(int from, int to, long key);

    final int search(int from, int to, long key, boolean upper) {
        if (from >= to || (upper && key == Long.MAX_VALUE)) {
            return to;
        }
        return lowerBound(from, to, upper ? key + 1 : key);
    }

    /** Checks that the first {@code count} values lie from 0 up to {@code limit}. */
    final void requireBelow(int count, long limit) {
        long[] values = Scratch.get().longs;
        long violations = 0;
        for (int from = 0; from < count; from += Batch.CAPACITY) {
            int size = Math.min(Batch.CAPACITY, count - from);
            decode(from, size, values);
            for (int i = 0; i < size; i++) {
                violations |= values[i] | (limit - 1 - values[i]);
            }
        }
        ByteReader.require(violations >= 0, "a code is out of range");
    }
}
