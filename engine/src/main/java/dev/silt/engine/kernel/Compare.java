package dev.silt.engine.kernel;

import dev.silt.engine.simd.MaskLoops;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Compares two vectors with the same layout and scale. */
public final class Compare extends Condition {
    private final Comparator comparator;
    private final boolean simd;
    private final boolean useConstants;
    private final LongRange range;

    public Compare(Comparator comparator, EvaluationContext context) {
        this.comparator = comparator;
        simd = context.usesSimd();
        useConstants = context.isEnabled(Optimization.CONSTANT);
        range = new LongRange(context);
    }

    @Override
    public void narrow(ValueVector[] arguments, Selection selection) {
        if (selection.isEmpty()) {
            return;
        }
        boolean swap = arguments[0].isConstant();
        ValueVector left = arguments[swap ? 1 : 0];
        ValueVector right = arguments[swap ? 0 : 1];
        Comparator test = swap ? comparator.flip() : comparator;
        boolean constant = useConstants && right.isConstant();
        if (Exact.isNarrow(left) && Exact.isNarrow(right)) {
            if (constant) {
                range.become(test, Exact.lows(right)[0]);
                range.narrow(left, selection);
            } else {
                narrowLongs(test, Exact.lows(left), Exact.lows(right), selection);
            }
        } else if (constant
                && right instanceof Float64Vector doubles
                && !Double.isNaN(doubles.get(0))
                && Selections.isDense(selection)) {
            narrowDoubles(test, ((Float64Vector) left).values(), doubles.get(0), selection);
        } else if (left instanceof BytesVector bytes && test.holds(-1) == test.holds(1)) {
            narrowEqualBytes(test == Comparator.EQUAL, bytes, (BytesVector) right, selection);
        } else {
            narrowAny(test, left, right, selection);
        }
    }

    private void narrowLongs(Comparator test, long[] left, long[] right, Selection selection) {
        boolean equality = test.holds(-1) == test.holds(1);
        boolean invert = equality != test.holds(0);
        boolean swap = test == Comparator.GREATER || test == Comparator.LESS_OR_EQUAL;
        long[] first = swap ? right : left;
        long[] second = swap ? left : right;
        if (Selections.isDense(selection)) {
            if (equality) {
                MaskLoops.equal(first, second, invert, selection.mask(), selection.size(), simd);
            } else {
                MaskLoops.less(first, second, invert, selection.mask(), selection.size(), simd);
            }
            selection.maskChanged();
            return;
        }
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int flip = invert ? 1 : 0;
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += (equality ? Bits.equal(first[row], second[row]) : Bits.less(first[row], second[row])) ^ flip;
        }
        selection.rowsChanged(count);
    }

    // NaN is the greatest value, so a test that it passes runs as the inverse of one that it fails.
    private void narrowDoubles(Comparator test, double[] values, double constant, Selection selection) {
        boolean invert = test.holds(1);
        Comparator plain = invert ? test.negate() : test;
        double low = plain == Comparator.EQUAL ? constant : Double.NEGATIVE_INFINITY;
        double high = constant;
        if (plain == Comparator.LESS) {
            high = constant == Double.NEGATIVE_INFINITY ? Double.NaN : Math.nextDown(constant);
        }
        MaskLoops.between(values, low, high, invert, selection.mask(), selection.size(), simd);
        selection.maskChanged();
    }

    private static void narrowEqualBytes(boolean wanted, BytesVector left, BytesVector right, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            int length = left.length(row);
            int from = left.start(row);
            int other = right.start(row);
            boolean equal = length == right.length(row)
                    && Arrays.equals(left.data(), from, from + length, right.data(), other, other + length);
            kept[count] = row;
            count += equal == wanted ? 1 : 0;
        }
        selection.rowsChanged(count);
    }

    private static void narrowAny(Comparator test, ValueVector left, ValueVector right, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += test.holds(left.compare(row, right, row)) ? 1 : 0;
        }
        selection.rowsChanged(count);
    }
}
