package dev.silt.engine.vector;

import dev.silt.engine.type.Layout;
import java.util.Arrays;

/** Booleans, integers, dates, times and decimals of up to 18 digits. */
public final class Int64Vector extends ValueVector {
    private long[] values;
    private long lowerBound = Long.MIN_VALUE;
    private long upperBound = Long.MAX_VALUE;

    public Int64Vector(int capacity) {
        super(capacity);
        values = new long[capacity];
    }

    @Override
    public Layout layout() {
        return Layout.INT64;
    }

    public long[] values() {
        return values;
    }

    public long get(int row) {
        return values[row];
    }

    public void append(long value) {
        prepareAppend();
        int row = extend();
        values[row] = value;
    }

    /** A hint that no value is smaller, NULLs aside. It lets arithmetic skip its overflow checks. */
    public long lowerBound() {
        return lowerBound;
    }

    /** A hint that no value is greater, NULLs aside. */
    public long upperBound() {
        return upperBound;
    }

    public void setBounds(long lower, long upper) {
        lowerBound = lower;
        upperBound = upper;
    }

    /** Sets the bounds from the values. */
    public void findBounds() {
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int row = 0; row < size; row++) {
            long value = values[row];
            if ((value < least || value > greatest) && !isNull(row)) {
                least = Math.min(least, value);
                greatest = Math.max(greatest, value);
            }
        }
        if (least <= greatest) {
            setBounds(least, greatest);
        }
    }

    @Override
    public void reset(int rows) {
        super.reset(rows);
        prepareAppend();
    }

    @Override
    public void gather(ValueVector source, int[] rows, int count) {
        super.gather(source, rows, count);
        Int64Vector input = (Int64Vector) source;
        setBounds(input.lowerBound, input.upperBound);
    }

    @Override
    void prepareAppend() {
        setBounds(Long.MIN_VALUE, Long.MAX_VALUE);
    }

    @Override
    public void appendFrom(ValueVector source, int row) {
        append(((Int64Vector) source).values[row]);
        setNull(size - 1, source.isNull(row));
    }

    @Override
    void appendFiller() {
        append(0);
    }

    @Override
    void growValues() {
        values = Arrays.copyOf(values, capacity);
    }

    @Override
    void copyRows(ValueVector source, int[] rows, int from, int to, int start) {
        long[] input = ((Int64Vector) source).values;
        long[] output = values;
        for (int i = from; i < to; i++) {
            output[start + i - from] = input[rows[i]];
        }
    }

    @Override
    void copyRange(ValueVector source, int from, int to, int start) {
        System.arraycopy(((Int64Vector) source).values, from, values, start, to - from);
    }

    @Override
    void fillValues(ValueVector source, int row) {
        long value = ((Int64Vector) source).values[row];
        Arrays.fill(values, 0, size, value);
        setBounds(value, value);
    }

    @Override
    int compareValues(int row, ValueVector other, int otherRow) {
        return Long.compare(values[row], ((Int64Vector) other).values[otherRow]);
    }

    @Override
    ValueVector shareValues() {
        Int64Vector view = new Int64Vector(0);
        view.values = values;
        view.setBounds(lowerBound, upperBound);
        return view;
    }

    @Override
    long valueBytes() {
        return 8L * values.length;
    }
}
