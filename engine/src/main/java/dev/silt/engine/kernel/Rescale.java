package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Casts between integers and decimals. */
final class Rescale implements Kernel {
    private final DataType to;
    private final int shift;
    private final boolean useBounds;
    private final Kernel checked;

    Rescale(DataType from, DataType to, EvaluationContext context) {
        this.to = to;
        shift = to.scale() - from.scale();
        useBounds = context.isEnabled(Optimization.BOUNDS);
        checked = RowKernels.create(this::rescale, List.of(from), to, context);
    }

    @Override
    public void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        ValueVector input = arguments[0];
        if (useBounds && shift >= 0 && shift <= 18 && Exact.isNarrow(input)) {
            long factor = Int128Math.powerOfTen(shift);
            long limit = Exact.maximum(to) / factor;
            long lower = Exact.lowerBound(input);
            long upper = Exact.upperBound(input);
            if (lower < -limit || upper > limit) {
                upper = Exact.measure(input, selection);
                lower = ~upper;
            }
            if (lower >= -limit && upper <= limit) {
                multiply(Exact.lows(input), factor, Exact.lows(result), selection.size());
                Exact.setBounds(result, lower * factor, upper * factor);
                return;
            }
        }
        checked.apply(arguments, selection, result);
    }

    private static void multiply(long[] values, long factor, long[] result, int size) {
        for (int row = 0; row < size; row++) {
            result[row] = values[row] * factor;
        }
    }

    private void rescale(Row row) {
        long low = row.getLong(0);
        long high = row.getHigh(0);
        long factor = Int128Math.powerOfTen(Math.abs(shift));
        long factorHigh = Int128Math.powerOfTenHigh(Math.abs(shift));
        if (shift >= 0 && Int128Math.fitsDigits(high, low, DataType.MAX_DECIMAL_DIGITS - shift)) {
            row.setExact(Int128Math.multiplyHigh(high, low, factorHigh, factor), low * factor);
        } else if (shift < 0 && shift >= -18 && row.fitsLong(0)) {
            row.setExact(Int128Math.divideRounding(low, factor));
        } else {
            row.setDecimal(row.getDecimal(0));
        }
    }
}
