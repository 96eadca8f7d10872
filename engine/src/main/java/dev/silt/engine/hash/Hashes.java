package dev.silt.engine.hash;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Hashes that are equal for values that SQL holds equal. They never leave the process. */
public final class Hashes {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final long NULL_HASH = 0x5851F42D4C957F2DL;

    private Hashes() {}

    /** Spreads a word over all bits, one to one. */
    public static long mix(long value) {
        long spread = (value ^ (value >>> 32)) * MULTIPLIER;
        return (spread ^ (spread >>> 29)) * MULTIPLIER;
    }

    /** The array must be readable for a word past the end. */
    public static long ofBytes(byte[] data, int start, int length) {
        long hash = length;
        int position = start;
        for (int last = start + length - Long.BYTES; position <= last; position += Long.BYTES) {
            hash = Long.rotateLeft((hash ^ word(data, position)) * MULTIPLIER, 29);
        }
        return mix(hash * MULTIPLIER ^ (word(data, position) & ((1L << (8 * (length & 7))) - 1)));
    }

    public static long word(byte[] data, int position) {
        return (long) WORDS.get(data, position);
    }

    /** Bits whose signed order is SQL's order of doubles, with one zero and one NaN. */
    public static long orderedBits(double value) {
        long bits = Double.doubleToLongBits(value + 0.0);
        return bits ^ ((bits >> 63) >>> 1);
    }

    public static double fromOrderedBits(long bits) {
        return Double.longBitsToDouble(bits ^ ((bits >> 63) >>> 1));
    }

    /** Sets {@code hashes[i]} to the hash of the compound key in row {@code rows[i]}. */
    public static void ofKeys(ValueVector[] keys, int[] rows, int count, long[] hashes) {
        Arrays.fill(hashes, 0, count, 0);
        for (ValueVector key : keys) {
            for (int i = 0; i < count; i++) {
                hashes[i] = mix(hashes[i] + (key.isNull(rows[i]) ? NULL_HASH : ofValue(key, rows[i])));
            }
        }
    }

    private static long ofValue(ValueVector key, int row) {
        if (key instanceof Int64Vector longs) {
            return longs.get(row);
        }
        if (key instanceof BytesVector bytes) {
            return ofBytes(bytes.data(), bytes.start(row), bytes.length(row));
        }
        if (key instanceof Int128Vector wide) {
            return mix(wide.high(row)) + wide.low(row);
        }
        return orderedBits(((Float64Vector) key).get(row));
    }
}
