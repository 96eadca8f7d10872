package dev.silt.engine.codec;

import dev.silt.engine.simd.Unpacking;
import java.util.Arrays;

/**
 * Constant, FOR and PFOR: a value is {@code base + step * code}, with wrapping arithmetic.
 *
 * <pre>
 * byte width; number base; number step; number exceptionCount
 * codes                      width bits each, as {@link Unpacking} reads them; a constant has width 0
 * u16[exceptionCount]        the exceptions' positions, rising
 * i64[exceptionCount]        their values
 * </pre>
 *
 * Where there are exceptions, the largest code marks them, so that reading any other row needs no search.
 */
final class PackedLongs extends Longs {
    private final byte[] bytes;
    private final int width;
    private final long mask;
    private final long base;
    private final long step;
    private final int exceptionCount;
    private final int codesStart;
    private final int positionsStart;
    private final int exceptionsStart;

    PackedLongs(ByteReader in, int count) {
        bytes = in.bytes();
        width = in.readByte();
        ByteReader.require(width <= Unpacking.MAX_PARTIAL_WIDTH || width == Long.SIZE, "a bit width is out of range");
        mask = Unpacking.mask(width);
        base = in.readNumber();
        step = in.readNumber();
        exceptionCount = in.readCount(0, width == 0 ? 0 : count);
        codesStart = in.skip((count * width + 7) >>> 3);
        positionsStart = in.skipRisingShorts(exceptionCount, count);
        exceptionsStart = in.skip((long) Long.BYTES * exceptionCount);
        for (int i = 0; i < exceptionCount; i++) {
            ByteReader.require(code(position(i)) == mask, "an exception is not marked");
        }
    }

    @Override
    Codec codec() {
        if (width == 0) {
            return Codec.CONSTANT;
        }
        return exceptionCount == 0 ? Codec.FOR : Codec.PFOR;
    }

    @Override
    long get(int index) {
        long code = code(index);
        if (exceptionCount != 0 && code == mask) {
            // Opening does not look for stray marks, so one must read here as it does in bulk.
            int number = firstExceptionFrom(index);
            if (number < exceptionCount && position(number) == index) {
                return exception(number);
            }
        }
        return base + step * code;
    }

    /** The wrapping sum of the values from {@code from} up to {@code to}. */
    long sum(int from, int to) {
        long sum = 0;
        if (exceptionCount != 0) {
            for (int index = from; index < to; index++) {
                sum += get(index);
            }
            return sum;
        }
        for (int index = from; width != 0 && index < to; index++) {
            sum += code(index);
        }
        return base * (to - from) + step * sum;
    }

    @Override
    boolean decode(int from, int count, long[] out) {
        if (width == 0) {
            Arrays.fill(out, 0, count, base);
            return true;
        }
        Unpacking.unpack(bytes, codesStart + (from >>> 3) * width, width, base, step, out, count);
        for (int i = firstExceptionFrom(from); i < exceptionCount; i++) {
            int row = position(i) - from;
            if (row >= count) {
                break;
            }
            out[row] = exception(i);
        }
        return false;
    }

    @Override
    boolean decodeCodes(int from, int count, int[] out) {
        if (exceptionCount != 0 || step != 1 || width > Unpacking.MAX_INT_WIDTH) {
            return super.decodeCodes(from, count, out);
        }
        Unpacking.unpack(bytes, codesStart + (from >>> 3) * width, width, (int) base, out, count);
        return width == 0;
    }

    @Override
    void decodeRows(int from, int[] rows, int count, long[] out) {
        if (exceptionCount != 0) {
            // A copy of the inherited loop, in which get is inlined.
            for (int i = 0; i < count; i++) {
                out[rows[i]] = get(from + rows[i]);
            }
            return;
        }
        for (int i = 0; i < count; i++) {
            out[rows[i]] = base + step * code(from + rows[i]);
        }
    }

    @Override
    int pointCost() {
        return 24;
    }

    @Override
    int lowerBound(int from, int to, long key) {
        if (from >= to) {
            return from;
        }
        int low = from;
        for (int size = to - from; size > 1; size -= size >>> 1) {
            // Arithmetic, since a branch here would be mispredicted half of the time.
            low += (size >>> 1) & maskIfBelow(get(low + (size >>> 1) - 1), key);
        }
        return low - maskIfBelow(get(low), key);
    }

    /** All ones if {@code value < key}, else zero. */
    private static int maskIfBelow(long value, long key) {
        long difference = value - key;
        return (int) ((difference ^ ((value ^ key) & (difference ^ value))) >> 63);
    }

    private long code(int index) {
        int bit = index * width;
        return Words.getLong(bytes, codesStart + (bit >>> 3)) >>> (bit & 7) & mask;
    }

    private int firstExceptionFrom(int index) {
        return Words.searchUnsignedShorts(bytes, positionsStart, exceptionCount, index);
    }

    private int position(int number) {
        return Words.getUnsignedShort(bytes, positionsStart + 2 * number);
    }

    private long exception(int number) {
        return Words.getLong(bytes, exceptionsStart + Long.BYTES * number);
    }
}
