package dev.silt.engine.vector;

import dev.silt.engine.type.Layout;
import java.util.Arrays;

/** Values of REAL and DOUBLE. */
public final class Float64Vector extends ValueVector {
    private double[] values;

    public Float64Vector(int capacity) {
        super(capacity);
        values = new double[capacity];
    }

    @Override
    public Layout layout() {
        return Layout.FLOAT64;
    }

    public double[] values() {
        return values;
    }

    public double get(int row) {
        return values[row];
    }

    public void append(double value) {
        int row = extend();
        values[row] = value;
    }

    /** SQL's order: the two zeros are equal, and NaN equals itself and exceeds every number. */
    public static int order(double left, double right) {
        return left == right ? 0 : Double.compare(left, right);
    }

    @Override
    public void appendFrom(ValueVector source, int row) {
        append(((Float64Vector) source).values[row]);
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
        double[] input = ((Float64Vector) source).values;
        double[] output = values;
        for (int i = from; i < to; i++) {
            output[start + i - from] = input[rows[i]];
        }
    }

    @Override
    void copyRange(ValueVector source, int from, int to, int start) {
        System.arraycopy(((Float64Vector) source).values, from, values, start, to - from);
    }

    @Override
    void fillValues(ValueVector source, int row) {
        double value = ((Float64Vector) source).values[row];
        Arrays.fill(values, 0, size, value);
    }

    @Override
    int compareValues(int row, ValueVector other, int otherRow) {
        return order(values[row], ((Float64Vector) other).values[otherRow]);
    }

    @Override
    ValueVector shareValues() {
        Float64Vector view = new Float64Vector(0);
        view.values = values;
        return view;
    }

    @Override
    long valueBytes() {
        return 8L * values.length;
    }
}
