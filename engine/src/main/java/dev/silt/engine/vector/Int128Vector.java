package dev.silt.engine.vector;

import dev.silt.engine.type.Layout;
import java.util.Arrays;

/**
 * Signed 128-bit values: wide decimals, UUIDs and intervals. Most wide decimals fit a long, so a vector starts
 * <em>narrow</em>, with only its low words, and gains high words when a value needs them.
 */
public final class Int128Vector extends ValueVector {
    private long[] lows;
    private long[] highs = {};
    private boolean narrow = true;
    private long lowerBound = Long.MIN_VALUE;
    private long upperBound = Long.MAX_VALUE;

    public Int128Vector(int capacity) {
        super(capacity);
        lows = new long[capacity];
    }

    public static int order(long leftHigh, long leftLow, long rightHigh, long rightLow) {
        return leftHigh != rightHigh ? Long.compare(leftHigh, rightHigh) : Long.compareUnsigned(leftLow, rightLow);
    }

    @Override
    public Layout layout() {
        return Layout.INT128;
    }

    /** Whether each value is just its low word, read as a signed long. */
    public boolean isNarrow() {
        return narrow;
    }

    public long[] lows() {
        return lows;
    }

    /** The high words, for reading. Defined only while not narrow. */
    public long[] highs() {
        return highs;
    }

    /** The high words, for writing. Widens the vector, keeping its values. */
    public long[] writableHighs() {
        if (narrow) {
            if (highs.length < capacity) {
                highs = new long[capacity];
            }
            for (int row = 0; row < size; row++) {
                highs[row] = lows[row] >> 63;
            }
            narrow = false;
        }
        return highs;
    }

    public long low(int row) {
        return lows[row];
    }

    public long high(int row) {
        return narrow ? lows[row] >> 63 : highs[row];
    }

    public void set(int row, long high, long low) {
        if (!narrow || high != low >> 63) {
            writableHighs()[row] = high;
        }
        lows[row] = low;
    }

    public void append(long high, long low) {
        prepareAppend();
        set(extend(), high, low);
    }

    /** A hint that no value is smaller, NULLs aside. Defined only while narrow. */
    public long lowerBound() {
        return lowerBound;
    }

    /** A hint that no value is greater, NULLs aside. Defined only while narrow. */
    public long upperBound() {
        return upperBound;
    }

    public void setBounds(long lower, long upper) {
        lowerBound = lower;
        upperBound = upper;
    }

    @Override
    void prepareAppend() {
        setBounds(Long.MIN_VALUE, Long.MAX_VALUE);
    }

    @Override
    public void reset(int rows) {
        narrow = true;
        super.reset(rows);
        prepareAppend();
    }

    @Override
    public void appendFrom(ValueVector source, int row) {
        Int128Vector input = (Int128Vector) source;
        append(input.high(row), input.lows[row]);
        setNull(size - 1, source.isNull(row));
    }

    @Override
    void appendFiller() {
        append(0, 0);
    }

    @Override
    void growValues() {
        lows = Arrays.copyOf(lows, capacity);
        if (!narrow) {
            highs = Arrays.copyOf(highs, capacity);
        }
    }

    @Override
    void copyRows(ValueVector source, int[] rows, int from, int to, int start) {
        Int128Vector input = (Int128Vector) source;
        for (int i = from; i < to; i++) {
            set(start + i - from, input.high(rows[i]), input.lows[rows[i]]);
        }
    }

    @Override
    void copyRange(ValueVector source, int from, int to, int start) {
        Int128Vector input = (Int128Vector) source;
        if (narrow && input.narrow) {
            System.arraycopy(input.lows, from, lows, start, to - from);
            return;
        }
        for (int row = from; row < to; row++) {
            set(start + row - from, input.high(row), input.lows[row]);
        }
    }

    @Override
    void fillValues(ValueVector source, int row) {
        Int128Vector input = (Int128Vector) source;
        Arrays.fill(lows, 0, size, input.lows[row]);
        if (input.high(row) != input.lows[row] >> 63) {
            Arrays.fill(writableHighs(), 0, size, input.high(row));
        }
    }

    @Override
    int compareValues(int row, ValueVector other, int otherRow) {
        Int128Vector right = (Int128Vector) other;
        return order(high(row), lows[row], right.high(otherRow), right.lows[otherRow]);
    }

    @Override
    ValueVector shareValues() {
        Int128Vector view = new Int128Vector(0);
        view.lows = lows;
        if (!narrow) {
            view.highs = highs;
            view.narrow = false;
        }
        return view;
    }

    @Override
    long valueBytes() {
        return 8L * (lows.length + highs.length);
    }
}
