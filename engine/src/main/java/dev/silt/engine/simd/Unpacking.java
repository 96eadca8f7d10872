package dev.silt.engine.simd;

/**
 * Expands bit-packed codes. Code {@code i} takes the {@code width} bits from bit {@code i * width} of a little-endian
 * stream. A width is at most {@link #MAX_PARTIAL_WIDTH}, or 64, so that one unaligned word always holds a whole code.
 */
public final class Unpacking {
    public static final int MAX_PARTIAL_WIDTH = 56;
    public static final int MAX_INT_WIDTH = 24;

    /** Bytes that must be readable past the last code. */
    public static final int PADDING = 64;

    private Unpacking() {}

    /** Sets {@code out[i]} to {@code base + step * code(i)} for the first {@code count} codes at {@code offset}. */
    public static void unpack(byte[] bytes, int offset, int width, long base, long step, long[] out, int count) {
        int done = Simd.ENABLED ? VectorUnpacking.unpack(bytes, offset, width, base, step, out, count) : 0;
        ScalarUnpacking.unpack(bytes, offset, width, base, step, out, done, count);
    }

    /** Sets {@code out[i]} to {@code base + code(i)}, for a width of at most {@link #MAX_INT_WIDTH}. */
    public static void unpack(byte[] bytes, int offset, int width, int base, int[] out, int count) {
        int done = Simd.ENABLED ? VectorUnpacking.unpack(bytes, offset, width, base, out, count) : 0;
        ScalarUnpacking.unpack(bytes, offset, width, base, out, done, count);
    }

    /** The largest code of a width. */
    public static long mask(int width) {
        return width == Long.SIZE ? -1 : (1L << width) - 1;
    }
}
