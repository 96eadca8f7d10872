package dev.silt.engine.codec;

import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/**
 * Doubles: {@code byte scale;} then {@link Longs}. A value is its integer divided by ten to the scale, where that gives
 * back every bit of every row. Otherwise the scale is {@value #RAW} and the integers are the IEEE 754 bits.
 */
final class Float64Values implements BlockValues {
    static final int RAW = 255;

    private static final double[] POWERS = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};

    private final int scale;
    private final Longs longs;

    Float64Values(ByteReader in, int rowCount) {
        scale = in.readByte();
        ByteReader.require(scale == RAW || scale < POWERS.length, "its scale is out of range");
        longs = Longs.read(in, rowCount);
    }

    /** Turns the bits of doubles into the integers to store, and returns their scale. */
    static int toIntegers(long[] bits, int count, long[] integers) {
        for (int scale = 0; scale < POWERS.length; scale++) {
            double power = POWERS[scale];
            int row = 0;
            for (; row < count; row++) {
                integers[row] = (long) Math.rint(Double.longBitsToDouble(bits[row]) * power);
                if (Double.doubleToRawLongBits((double) integers[row] / power) != bits[row]) {
                    break;
                }
            }
            if (row == count) {
                return scale;
            }
        }
        System.arraycopy(bits, 0, integers, 0, count);
        return RAW;
    }

    @Override
    public Codec codec() {
        return longs.codec();
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        double[] values = ((Float64Vector) out).values();
        long[] integers = Scratch.get().longs;
        int size = rows.size();
        boolean constant = longs.decode(from, rows, integers);
        if (scale == RAW) {
            for (int row = 0; row < size; row++) {
                values[row] = Double.longBitsToDouble(integers[row]);
            }
        } else {
            double power = POWERS[scale];
            for (int row = 0; row < size; row++) {
                values[row] = (double) integers[row] / power;
            }
        }
        return constant;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        Float64Vector vector = (Float64Vector) out;
        for (int i = from; i < to; i++) {
            vector.append(get(rows[i] - base));
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        double wanted = ((Float64Vector) key).get(keyRow);
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Float64Vector.order(get(middle), wanted) < (upper ? 1 : 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private double get(int row) {
        long integer = longs.get(row);
        return scale == RAW ? Double.longBitsToDouble(integer) : (double) integer / POWERS[scale];
    }
}
