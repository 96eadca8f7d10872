package dev.silt.engine.codec;

import dev.silt.engine.simd.Unpacking;
import java.util.Arrays;

/** A way to write some values as {@link PackedLongs}, whose size is known before it is written. */
record Packing(int count, int width, long base, long step, int exceptionCount) {
    private static final int EXCEPTION_BITS = Short.SIZE + Long.SIZE;
    private static final int SAMPLES = 64;

    /** The best packing of the first {@code count} values, one or more. */
    static Packing of(long[] values, int count) {
        long min = Long.MAX_VALUE;
        long max = Long.MIN_VALUE;
        for (int i = 0; i < count; i++) {
            min = Math.min(min, values[i]);
            max = Math.max(max, values[i]);
        }
        long range = max - min;
        long step = range > 1 ? commonStep(values, count, min, range) : 1;
        Packing plain = new Packing(count, widthOf(Long.divideUnsigned(range, step)), min, step, 0);
        return plain.width < 4 || count < 2 * SAMPLES ? plain : plain.orPatched(values);
    }

    static int widthOf(long largestCode) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(largestCode);
        return bits > Unpacking.MAX_PARTIAL_WIDTH ? Long.SIZE : bits;
    }

    long bits() {
        return (long) count * width + (long) exceptionCount * EXCEPTION_BITS;
    }

    void write(long[] values, ByteWriter out) {
        out.writeByte(width);
        out.writeNumber(base);
        out.writeNumber(step);
        out.writeNumber(exceptionCount);
        if (width == 0) {
            return;
        }
        writeCodes(values, out);
        if (exceptionCount > 0) {
            for (int i = 0; i < count; i++) {
                if (isException(values[i])) {
                    out.writeShort(i);
                }
            }
            for (int i = 0; i < count; i++) {
                if (isException(values[i])) {
                    out.writeLong(values[i]);
                }
            }
        }
    }

    private boolean isException(long value) {
        return Long.compareUnsigned(value - base, Unpacking.mask(width)) >= 0;
    }

    private void writeCodes(long[] values, ByteWriter out) {
        int length = (count * width + 7) >>> 3;
        byte[] bytes = out.reserve(length);
        int position = out.size();
        int shift = Long.numberOfTrailingZeros(step);
        long inverse = inverse(step >>> shift);
        long mask = Unpacking.mask(width);
        long pending = 0;
        int pendingBits = 0;
        for (int i = 0; i < count; i++) {
            long code = ((values[i] - base) >>> shift) * inverse;
            pending |= ((code & ~mask) == 0 ? code : mask) << pendingBits;
            Words.putLong(bytes, position, pending);
            pendingBits += width;
            position += pendingBits >>> 3;
            pending = width == Long.SIZE ? 0 : pending >>> (pendingBits & ~7);
            pendingBits &= 7;
        }
        out.setSize(out.size() + length);
    }

    /** A narrower frame around most values, if leaving the others as exceptions saves a fifth. */
    private Packing orPatched(long[] values) {
        long[] sample = new long[SAMPLES];
        for (int i = 0; i < SAMPLES; i++) {
            sample[i] = values[(int) ((Words.hash(i) >>> 1) % count)];
        }
        Arrays.sort(sample);
        long low = sample[2];
        long spread = sample[SAMPLES - 3] - low;
        if (widthOf(spread) * 5 > width * 4) {
            return this;
        }
        long margin = spread / 4;
        long frame = Long.compareUnsigned(low - base, margin) > 0 ? low - margin : base;
        int[] byWidth = new int[Long.SIZE + 1];
        for (int i = 0; i < count; i++) {
            long offset = values[i] - frame;
            // One more than the offset, since the largest code is taken.
            byWidth[Long.SIZE - Long.numberOfLeadingZeros((offset + 1) | (offset & Long.MIN_VALUE))]++;
        }
        Packing best = this;
        int exceptions = count;
        for (int bits = 1; bits <= Unpacking.MAX_PARTIAL_WIDTH; bits++) {
            exceptions -= byWidth[bits];
            Packing patched = new Packing(count, bits, frame, 1, exceptions);
            if (exceptions <= count / 8 && patched.bits() < best.bits()) {
                best = patched;
            }
        }
        return best.bits() * 5 <= bits() * 4 ? best : this;
    }

    /** The greatest common divisor of the offsets: whole seconds in microseconds, or whole amounts in cents. */
    private static long commonStep(long[] values, int count, long min, long range) {
        long step = range;
        int index = 0;
        while (step > 1 && (index = firstIndivisible(values, index, count, min, step)) < count) {
            for (long rest = values[index] - min; rest != 0; ) {
                long remainder = step % rest;
                step = rest;
                rest = remainder;
            }
        }
        return step;
    }

    private static int firstIndivisible(long[] values, int from, int to, long min, long step) {
        int shift = Long.numberOfTrailingZeros(step);
        long inverse = inverse(step >>> shift);
        long largestQuotient = Long.divideUnsigned(-1, step);
        int index = from;
        while (index < to
                && Long.compareUnsigned(Long.rotateRight((values[index] - min) * inverse, shift), largestQuotient)
                        <= 0) {
            index++;
        }
        return index;
    }

    /** Multiplying by this divides a multiple of {@code odd} exactly. Each of Newton's steps doubles the right bits. */
    private static long inverse(long odd) {
        long inverse = odd;
        for (int i = 0; i < 5; i++) {
            inverse *= 2 - odd * inverse;
        }
        return inverse;
    }
}
