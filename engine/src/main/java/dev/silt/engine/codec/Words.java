package dev.silt.engine.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Unaligned little-endian access to bytes, and hashes built on it. Reads rely on the arrays' padding. */
final class Words {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle CHAR = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private Words() {}

    static long getLong(byte[] bytes, int offset) {
        return (long) LONG.get(bytes, offset);
    }

    static void putLong(byte[] bytes, int offset, long value) {
        LONG.set(bytes, offset, value);
    }

    static int getUnsignedShort(byte[] bytes, int offset) {
        return (char) CHAR.get(bytes, offset);
    }

    /** The first eight bytes of a string, filled up with zeros. */
    static long head(byte[] bytes, int offset, int length) {
        long bits = 4L * Math.min(length, Long.BYTES);
        // Two shifts, because Java takes a shift by 64 as none.
        return getLong(bytes, offset) & ~(-1L << bits << bits);
    }

    /** Among {@code count} rising 16-bit numbers, the index of the first that is at least {@code key}. */
    static int searchUnsignedShorts(byte[] bytes, int offset, int count, int key) {
        int low = 0;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (getUnsignedShort(bytes, offset + 2 * middle) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Stored sketches depend on these hashes: changing them changes the file format. */
    static long hash(long value) {
        long mixed = (value + GOLDEN_RATIO) * GOLDEN_RATIO;
        mixed = (mixed ^ mixed >>> 32) * 0xD6E8FEB86659FD93L;
        return mixed ^ mixed >>> 32;
    }

    static long hash(byte[] bytes, int offset, int length) {
        long state = length * GOLDEN_RATIO;
        int done = 0;
        for (; length - done > Long.BYTES; done += Long.BYTES) {
            state = Long.rotateLeft((state ^ getLong(bytes, offset + done)) * GOLDEN_RATIO, 29);
        }
        return hash(state ^ head(bytes, offset + done, length - done));
    }
}
