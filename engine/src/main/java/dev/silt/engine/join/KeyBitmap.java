package dev.silt.engine.join;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.vector.Selection;

/** An exact set of dense keys: a bit for each value of their range, and the count of keys before each word of bits. */
final class KeyBitmap extends KeyFilter {
    private static final ThreadLocal<DenseBitTest> DENSE_TESTS = ThreadLocal.withInitial(DenseBitTest::new);

    /** The position past the greatest key, whose bit is clear and stands for every value out of range. */
    private final long outside;

    private final long[] bits;
    private final int[] ranks;
    private final int distinct;

    KeyBitmap(KeySet keys, MemoryAccount memory) {
        super(keys);
        outside = greatest - least + 1;
        int words = (int) (outside >>> 6) + 1;
        memory.add(12L * words);
        bits = new long[words];
        ranks = new int[words];
        long[] values = keys.words();
        for (int row = 0; row < keys.rows(); row++) {
            if (keys.has(row)) {
                long position = values[row] - least;
                bits[(int) (position >>> 6)] |= 1L << position;
            }
        }
        int seen = 0;
        for (int word = 0; word < words; word++) {
            ranks[word] = seen;
            seen += Long.bitCount(bits[word]);
        }
        distinct = seen;
    }

    int distinct() {
        return distinct;
    }

    boolean isFull() {
        return distinct == outside;
    }

    /** How many keys are smaller than the one at this distance from the least. */
    int rank(long position) {
        int word = (int) (position >>> 6);
        return ranks[word] + Long.bitCount(bits[word] & ~(-1L << position));
    }

    @Override
    boolean mayHaveBetween(long from, long to) {
        return rank(to - least + 1) > rank(from - least);
    }

    @Override
    boolean covers(long from, long to) {
        return isFull() && from >= least && to <= greatest;
    }

    @Override
    void narrow(long[] values, Selection selection) {
        int count = selection.count();
        if (2 * count > selection.size() && outside <= Integer.MAX_VALUE) {
            DENSE_TESTS.get().narrow(values, least, outside, bits, selection);
            return;
        }
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int next = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            kept[next] = row;
            next += bit(values[row]);
        }
        selection.rowsChanged(next);
    }

    private int bit(long value) {
        long position = Math.min(value - least + Long.MIN_VALUE, outside + Long.MIN_VALUE);
        return (int) (bits[(int) (position >>> 6)] >>> position) & 1;
    }
}
