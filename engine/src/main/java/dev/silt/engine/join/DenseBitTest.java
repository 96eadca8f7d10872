package dev.silt.engine.join;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;

/**
 * Tests every row of a vector against a bitmap, selected or not. Three simple loops take half the time of one that does
 * it all, since the first is vectorized and none carries a value from row to row.
 */
final class DenseBitTest {
    private static final long LOWEST_BITS = 0x0101010101010101L;
    /** Multiplying by this gathers the lowest bits of eight bytes in the top byte. */
    private static final long GATHER = 0x0102040810204080L;

    private final int[] positions = new int[Batch.CAPACITY];
    private final byte[] flags = new byte[Batch.CAPACITY];

    /** Values below {@code least} or from {@code least + outside} on go to bit {@code outside}, which is clear. */
    void narrow(long[] values, long least, long outside, long[] bits, Selection selection) {
        place(values, selection.size(), Long.MIN_VALUE - least, outside + Long.MIN_VALUE, positions);
        test(positions, selection.size(), bits, flags);
        long[] mask = selection.mask();
        for (int word = 0, words = selection.wordCount(); word < words; word++) {
            long found = 0;
            for (int bit = 0; bit < Long.SIZE; bit += Byte.SIZE) {
                found |= (((Hashes.word(flags, word * Long.SIZE + bit) & LOWEST_BITS) * GATHER) >>> 56) << bit;
            }
            mask[word] &= found;
        }
        selection.maskChanged();
    }

    /** The shift turns an unsigned minimum into a signed one, and leaves the low bits alone. */
    private static void place(long[] values, int size, long shift, long limit, int[] positions) {
        for (int row = 0; row < size; row++) {
            positions[row] = (int) Math.min(values[row] + shift, limit);
        }
    }

    private static void test(int[] positions, int size, long[] bits, byte[] flags) {
        for (int row = 0; row < size; row++) {
            flags[row] = (byte) (bits[positions[row] >>> 6] >>> positions[row]);
        }
    }
}
