package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Arithmetic on REAL and DOUBLE: computes every row, and looks for errors only if some result is not finite. */
public final class FloatArithmetic implements Kernel {
    /** With fewer than one row in this many selected, visiting them beats computing all. */
    private static final int SPARSE = 16;

    private final Operation operation;
    private final DataType type;

    public FloatArithmetic(Operation operation, DataType type) {
        this.operation = operation;
        this.type = type;
    }

    @Override
    public void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        double[] left = ((Float64Vector) arguments[0]).values();
        double[] right = ((Float64Vector) arguments[1]).values();
        double[] output = ((Float64Vector) result).values();
        int size = selection.size();
        if (selection.count() * SPARSE < size) {
            applyToSelected(left, right, output, selection);
            check(left, right, output, selection);
            return;
        }
        switch (operation) {
            case ADD -> add(left, right, output, size);
            case SUBTRACT -> subtract(left, right, output, size);
            case MULTIPLY -> multiply(left, right, output, size);
            case DIVIDE -> divide(left, right, output, size);
            case MODULO -> applyToSelected(left, right, output, selection);
        }
        if (type.kind() == TypeKind.REAL) {
            for (int row = 0; row < size; row++) {
                output[row] = (float) output[row];
            }
        }
        if (!areFinite(output, size)) {
            check(left, right, output, selection);
        }
    }

    private static void add(double[] left, double[] right, double[] output, int size) {
        for (int row = 0; row < size; row++) {
            output[row] = left[row] + right[row];
        }
    }

    private static void subtract(double[] left, double[] right, double[] output, int size) {
        for (int row = 0; row < size; row++) {
            output[row] = left[row] - right[row];
        }
    }

    private static void multiply(double[] left, double[] right, double[] output, int size) {
        for (int row = 0; row < size; row++) {
            output[row] = left[row] * right[row];
        }
    }

    private static void divide(double[] left, double[] right, double[] output, int size) {
        for (int row = 0; row < size; row++) {
            output[row] = left[row] / right[row];
        }
    }

    private void applyToSelected(double[] left, double[] right, double[] output, Selection selection) {
        int[] rows = selection.rows();
        for (int i = 0; i < selection.count(); i++) {
            int row = rows[i];
            double value = switch (operation) {
                case ADD -> left[row] + right[row];
                case SUBTRACT -> left[row] - right[row];
                case MULTIPLY -> left[row] * right[row];
                case DIVIDE -> left[row] / right[row];
                case MODULO -> left[row] % right[row];
            };
            output[row] = type.kind() == TypeKind.REAL ? (float) value : value;
        }
    }

    // Only an exponent of all ones carries into the sign bit.
    private static boolean areFinite(double[] values, int size) {
        long carries = 0;
        for (int row = 0; row < size; row++) {
            carries |= (Double.doubleToRawLongBits(values[row]) & Long.MAX_VALUE) + (1L << 52);
        }
        return carries >= 0;
    }

    private void check(double[] left, double[] right, double[] output, Selection selection) {
        boolean divides = operation == Operation.DIVIDE || operation == Operation.MODULO;
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            if (divides && right[row] == 0 && !Double.isNaN(left[row])) {
                throw Operation.divisionByZero();
            }
            if (Double.isInfinite(output[row]) && Double.isFinite(left[row]) && Double.isFinite(right[row])) {
                throw Exact.outOfRange(type, left[row] + " " + operation.symbol() + " " + right[row]);
            }
        }
    }
}
