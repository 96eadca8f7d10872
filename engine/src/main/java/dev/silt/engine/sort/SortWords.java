package dev.silt.engine.sort;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Normalised keys: any value as a sequence of longs whose signed order is the value's. A word of a string holds seven
 * bytes, and then how many bytes were left, up to eight.
 */
final class SortWords {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final int BYTES_PER_WORD = 7;

    private SortWords() {}

    /** Sets {@code words[i]} to word {@code depth} of row {@code order[i]}, with the bits of {@code flip} inverted. */
    static void load(ValueVector column, int depth, long flip, int[] order, int from, int to, long[] words) {
        switch (column) {
            case Int64Vector longs -> {
                long[] values = longs.values();
                for (int i = from; i < to; i++) {
                    words[i] = values[order[i]] ^ flip;
                }
            }
            case Float64Vector doubles -> {
                for (int i = from; i < to; i++) {
                    words[i] = Hashes.orderedBits(doubles.get(order[i])) ^ flip;
                }
            }
            case Int128Vector wide -> {
                long[] values = wide.isNarrow() || depth > 0 ? wide.lows() : wide.highs();
                long toSigned = depth > 0 ? Long.MIN_VALUE : 0;
                for (int i = from; i < to; i++) {
                    words[i] = values[order[i]] ^ toSigned ^ flip;
                }
            }
            case BytesVector bytes -> {
                for (int i = from; i < to; i++) {
                    words[i] = word(bytes, order[i], depth * BYTES_PER_WORD) ^ flip;
                }
            }
        }
    }

    /** Whether values that share this word, as it was before any flip, may still differ in the next one. */
    static boolean continues(ValueVector column, int depth, long word) {
        if (column instanceof BytesVector) {
            return (word & 0xFF) > BYTES_PER_WORD;
        }
        return depth == 0 && column instanceof Int128Vector wide && !wide.isNarrow();
    }

    private static long word(BytesVector bytes, int row, int skipped) {
        int left = Math.min(bytes.length(row) - skipped, BYTES_PER_WORD + 1);
        long loaded = (long) WORDS.get(bytes.data(), bytes.start(row) + skipped);
        long kept = ~(-1L >>> (8 * Math.min(left, BYTES_PER_WORD)));
        return ((loaded & kept) | left) ^ Long.MIN_VALUE;
    }
}
