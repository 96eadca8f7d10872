package dev.silt.engine.kernel;

import dev.silt.engine.simd.MaskLoops;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Tests whether narrow values lie in a closed range, or outside it. Any comparison with a constant is such a test. */
public final class LongRange extends Condition {
    private final boolean simd;
    private final boolean useBounds;
    private long low = Long.MIN_VALUE;
    private long high = Long.MAX_VALUE;
    private boolean outside;

    /** Starts as the range of all values. */
    public LongRange(EvaluationContext context) {
        simd = context.usesSimd();
        useBounds = context.isEnabled(Optimization.BOUNDS);
    }

    /** Shrinks the range to the values that also pass a comparison, other than NOT_EQUAL. */
    public void restrict(Comparator comparator, long constant) {
        if ((comparator == Comparator.LESS && constant == Long.MIN_VALUE)
                || (comparator == Comparator.GREATER && constant == Long.MAX_VALUE)) {
            low = Long.MAX_VALUE;
            high = Long.MIN_VALUE;
            return;
        }
        int strict = comparator.holds(0) ? 0 : 1;
        if (!comparator.holds(-1)) {
            low = Math.max(low, constant + strict);
        }
        if (!comparator.holds(1)) {
            high = Math.min(high, constant - strict);
        }
    }

    void become(Comparator comparator, long constant) {
        low = Long.MIN_VALUE;
        high = Long.MAX_VALUE;
        outside = comparator == Comparator.NOT_EQUAL;
        restrict(outside ? Comparator.EQUAL : comparator, constant);
    }

    @Override
    public void narrow(ValueVector[] arguments, Selection selection) {
        narrow(arguments[0], selection);
    }

    void narrow(ValueVector vector, Selection selection) {
        long least = useBounds ? Exact.lowerBound(vector) : Long.MIN_VALUE;
        long greatest = useBounds ? Exact.upperBound(vector) : Long.MAX_VALUE;
        boolean noneInside = low > high || greatest < low || least > high;
        if (noneInside || (least >= low && greatest <= high)) {
            if (noneInside != outside) {
                Selections.clear(selection);
            }
        } else if (Selections.isDense(selection)) {
            MaskLoops.between(Exact.lows(vector), low, high, outside, selection.mask(), selection.size(), simd);
            selection.maskChanged();
        } else {
            narrowSparse(Exact.lows(vector), selection);
        }
    }

    private void narrowSparse(long[] values, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        long start = low;
        long width = high - low;
        int flip = outside ? 1 : 0;
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += Bits.unsignedLess(width, values[row] - start) ^ 1 ^ flip;
        }
        selection.rowsChanged(count);
    }
}
