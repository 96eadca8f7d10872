package dev.silt.engine.simd;

/**
 * Comparisons that clear the bits of failing rows in a mask. The Vector API takes the whole words when {@code simd} is
 * set, and the scalar twins here take the rest. With {@code invert}, rows that pass are cleared instead.
 */
public final class MaskLoops {
    private MaskLoops() {}

    /** Keeps {@code low <= value <= high}, where {@code low <= high}. */
    public static void between(
            long[] values, long low, long high, boolean invert, long[] mask, int size, boolean simd) {
        long flip = invert ? -1 : 0;
        int done = simd ? VectorMaskLoops.between(values, low, high, flip, mask, size) : 0;
        for (int base = done; base < size; base += Long.SIZE) {
            long bits = 0;
            for (int bit = 0, end = Math.min(Long.SIZE, size - base); bit < end; bit++) {
                bits |= (Long.compareUnsigned(values[base + bit] - low, high - low) <= 0 ? 1L : 0L) << bit;
            }
            mask[base >> 6] &= bits ^ flip;
        }
    }

    /** Keeps {@code low <= value <= high}, which no NaN is. */
    public static void between(
            double[] values, double low, double high, boolean invert, long[] mask, int size, boolean simd) {
        long flip = invert ? -1 : 0;
        int done = simd ? VectorMaskLoops.between(values, low, high, flip, mask, size) : 0;
        for (int base = done; base < size; base += Long.SIZE) {
            long bits = 0;
            for (int bit = 0, end = Math.min(Long.SIZE, size - base); bit < end; bit++) {
                bits |= (values[base + bit] >= low && values[base + bit] <= high ? 1L : 0L) << bit;
            }
            mask[base >> 6] &= bits ^ flip;
        }
    }

    public static void less(long[] left, long[] right, boolean invert, long[] mask, int size, boolean simd) {
        long flip = invert ? -1 : 0;
        int done = simd ? VectorMaskLoops.less(left, right, flip, mask, size) : 0;
        for (int base = done; base < size; base += Long.SIZE) {
            long bits = 0;
            for (int bit = 0, end = Math.min(Long.SIZE, size - base); bit < end; bit++) {
                bits |= (left[base + bit] < right[base + bit] ? 1L : 0L) << bit;
            }
            mask[base >> 6] &= bits ^ flip;
        }
    }

    public static void equal(long[] left, long[] right, boolean invert, long[] mask, int size, boolean simd) {
        long flip = invert ? -1 : 0;
        int done = simd ? VectorMaskLoops.equal(left, right, flip, mask, size) : 0;
        for (int base = done; base < size; base += Long.SIZE) {
            long bits = 0;
            for (int bit = 0, end = Math.min(Long.SIZE, size - base); bit < end; bit++) {
                bits |= (left[base + bit] == right[base + bit] ? 1L : 0L) << bit;
            }
            mask[base >> 6] &= bits ^ flip;
        }
    }
}
