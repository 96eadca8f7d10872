package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.util.List;

/**
 * Adds, subtracts and multiplies integers and decimals. When the operands' bounds prove that every result fits a long
 * and the type, the loop checks nothing. Otherwise each row is computed in 128 bits and checked.
 */
public final class ExactArithmetic implements Kernel {
    private final Operation operation;
    private final DataType type;
    private final int leftScale;
    private final int rightScale;
    private final boolean rescales;
    private final boolean useBounds;

    /** It is quickest when nothing needs rescaling: terms have the sum's scale, and factors' scales add up. */
    public ExactArithmetic(Operation operation, List<DataType> operands, DataType type, EvaluationContext context) {
        this.operation = operation;
        this.type = type;
        leftScale = operands.get(0).scale();
        rightScale = operands.get(1).scale();
        rescales = operation == Operation.MULTIPLY ? type.scale() != leftScale + rightScale : leftScale != rightScale;
        useBounds = context.isEnabled(Optimization.BOUNDS);
    }

    @Override
    public void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        ValueVector left = arguments[0];
        ValueVector right = arguments[1];
        if (!useBounds || rescales || !cannotOverflow(left, right, selection, result)) {
            applyChecked(left, right, selection, result);
        } else if (!Selections.isDense(selection)) {
            applySparse(Exact.lows(left), Exact.lows(right), Exact.lows(result), selection);
        } else if (operation == Operation.ADD) {
            add(Exact.lows(left), Exact.lows(right), Exact.lows(result), selection.size());
        } else if (operation == Operation.SUBTRACT) {
            subtract(Exact.lows(left), Exact.lows(right), Exact.lows(result), selection.size());
        } else {
            multiply(Exact.lows(left), Exact.lows(right), Exact.lows(result), selection.size());
        }
    }

    /** Tries the hints, and then measures. On success the result has its bounds. */
    private boolean cannotOverflow(ValueVector left, ValueVector right, Selection selection, ValueVector result) {
        if (!Exact.isNarrow(left) || !Exact.isNarrow(right)) {
            return false;
        }
        long leftLow = Exact.lowerBound(left);
        long leftHigh = Exact.upperBound(left);
        long rightLow = Exact.lowerBound(right);
        long rightHigh = Exact.upperBound(right);
        if (bound(leftLow, leftHigh, rightLow, rightHigh, result)) {
            return true;
        }
        if (leftLow != leftHigh) {
            leftHigh = Exact.measure(left, selection);
            leftLow = ~leftHigh;
        }
        if (rightLow != rightHigh) {
            rightHigh = Exact.measure(right, selection);
            rightLow = ~rightHigh;
        }
        return bound(leftLow, leftHigh, rightLow, rightHigh, result);
    }

    // Each operation takes its extremes at the corners.
    private boolean bound(long leftLow, long leftHigh, long rightLow, long rightHigh, ValueVector result) {
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int corner = 0; corner < 4; corner++) {
            long left = corner < 2 ? leftLow : leftHigh;
            long right = corner % 2 == 0 ? rightLow : rightHigh;
            long value = low(left, right);
            if (high(left >> 63, left, right >> 63, right) != value >> 63) {
                return false;
            }
            least = Math.min(least, value);
            greatest = Math.max(greatest, value);
        }
        boolean fits = least >= Exact.minimum(type) && greatest <= Exact.maximum(type);
        if (fits) {
            Exact.setBounds(result, least, greatest);
        }
        return fits;
    }

    private static void add(long[] left, long[] right, long[] result, int size) {
        for (int row = 0; row < size; row++) {
            result[row] = left[row] + right[row];
        }
    }

    private static void subtract(long[] left, long[] right, long[] result, int size) {
        for (int row = 0; row < size; row++) {
            result[row] = left[row] - right[row];
        }
    }

    private static void multiply(long[] left, long[] right, long[] result, int size) {
        for (int row = 0; row < size; row++) {
            result[row] = left[row] * right[row];
        }
    }

    private void applySparse(long[] left, long[] right, long[] result, Selection selection) {
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            result[row] = low(left[row], right[row]);
        }
    }

    private void applyChecked(ValueVector left, ValueVector right, Selection selection, ValueVector result) {
        long[] leftLows = Exact.lows(left);
        long[] rightLows = Exact.lows(right);
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            long leftHigh = Exact.high(left, row);
            long rightHigh = Exact.high(right, row);
            long leftLow = leftLows[row];
            long rightLow = rightLows[row];
            int leftBits = Int128Math.bitLength(leftHigh, leftLow);
            int rightBits = Int128Math.bitLength(rightHigh, rightLow);
            int bits = operation == Operation.MULTIPLY ? leftBits + rightBits : Math.max(leftBits, rightBits) + 1;
            if (bits <= 126 && !rescales) {
                Exact.store(type, result, row, high(leftHigh, leftLow, rightHigh, rightLow), low(leftLow, rightLow));
            } else if (operation != Operation.MULTIPLY && bits <= Long.SIZE && Math.abs(leftScale - rightScale) <= 18) {
                storeAligned(leftLow, rightLow, result, row);
            } else {
                Exact.store(
                        type, result, row, big(Exact.read(left, row, leftScale), Exact.read(right, row, rightScale)));
            }
        }
    }

    private void storeAligned(long left, long right, ValueVector result, int row) {
        long leftFactor = Int128Math.powerOfTen(type.scale() - leftScale);
        long rightFactor = Int128Math.powerOfTen(type.scale() - rightScale);
        long leftLow = left * leftFactor;
        long rightLow = right * rightFactor;
        long high = high(Math.multiplyHigh(left, leftFactor), leftLow, Math.multiplyHigh(right, rightFactor), rightLow);
        Exact.store(type, result, row, high, low(leftLow, rightLow));
    }

    private long low(long left, long right) {
        return operation == Operation.MULTIPLY
                ? left * right
                : operation == Operation.ADD ? left + right : left - right;
    }

    private long high(long leftHigh, long leftLow, long rightHigh, long rightLow) {
        if (operation == Operation.MULTIPLY) {
            return Int128Math.multiplyHigh(leftHigh, leftLow, rightHigh, rightLow);
        }
        return operation == Operation.ADD
                ? Int128Math.addHigh(leftHigh, leftLow, rightHigh, rightLow)
                : leftHigh - rightHigh - Bits.unsignedLess(leftLow, rightLow);
    }

    private BigDecimal big(BigDecimal left, BigDecimal right) {
        if (operation == Operation.MULTIPLY) {
            return left.multiply(right);
        }
        return operation == Operation.ADD ? left.add(right) : left.subtract(right);
    }
}
