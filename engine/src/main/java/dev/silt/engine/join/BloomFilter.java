package dev.silt.engine.join;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.vector.Selection;

/** An approximate set of sparse keys. Each sets three bits of one word, so that a test is one access to memory. */
final class BloomFilter extends KeyFilter {
    private static final int MIN_WORDS = 512;
    private static final int KEYS_PER_WORD = 4;

    private final long[] words;
    private final int shift;

    BloomFilter(KeySet keys, MemoryAccount memory) {
        super(keys);
        int size = Integer.highestOneBit(Math.max(MIN_WORDS, 2 * keys.present() / KEYS_PER_WORD));
        memory.add(8L * size);
        words = new long[size];
        shift = Long.numberOfLeadingZeros(size - 1);
        for (int row = 0; row < keys.rows(); row++) {
            if (keys.has(row)) {
                long hash = Hashes.mix(keys.words()[row]);
                words[(int) (hash >>> shift)] |= pattern(hash);
            }
        }
    }

    private static long pattern(long hash) {
        return 1L << (hash >>> 16) | 1L << (hash >>> 22) | 1L << (hash >>> 28);
    }

    @Override
    boolean mayHaveBetween(long from, long to) {
        return true;
    }

    @Override
    void narrow(long[] values, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int next = 0;
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            long hash = Hashes.mix(values[row]);
            long missing = pattern(hash) & ~words[(int) (hash >>> shift)];
            kept[next] = row;
            next += Long.numberOfTrailingZeros(missing) >>> 6;
        }
        selection.rowsChanged(next);
    }
}
