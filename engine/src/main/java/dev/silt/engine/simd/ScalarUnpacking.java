package dev.silt.engine.simd;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The loops of {@link Unpacking} without SIMD. They also finish the rows that do not fill a register. */
final class ScalarUnpacking {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ScalarUnpacking() {}

    static void unpack(byte[] bytes, int offset, int width, long base, long step, long[] out, int from, int to) {
        long mask = Unpacking.mask(width);
        for (int i = from; i < to; i++) {
            out[i] = base + step * (bitsFrom(bytes, offset, i * width) & mask);
        }
    }

    static void unpack(byte[] bytes, int offset, int width, int base, int[] out, int from, int to) {
        long mask = Unpacking.mask(width);
        for (int i = from; i < to; i++) {
            out[i] = base + (int) (bitsFrom(bytes, offset, i * width) & mask);
        }
    }

    private static long bitsFrom(byte[] bytes, int offset, int bit) {
        return (long) WORD.get(bytes, offset + (bit >>> 3)) >>> (bit & 7);
    }
}
