package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Divides decimals as doubles where both are exact as such, so that the quotient is rounded only once. */
public final class DecimalQuotient implements Kernel {
    private static final double EXACT_LIMIT = 0x1p53;

    private final double dividendFactor;
    private final double divisorFactor;
    private final Kernel general;

    private DecimalQuotient(int shift, Kernel general) {
        dividendFactor = factor(shift);
        divisorFactor = factor(-shift);
        this.general = general;
    }

    /** The general kernel takes each vector that has a zero divisor or a large value. */
    public static Kernel.Factory before(Kernel.Factory general) {
        return (types, resultType, context) -> {
            Kernel kernel = general.create(types, resultType, context);
            int shift = types.get(1).scale() - types.get(0).scale();
            return Math.abs(shift) <= DataType.MAX_INT64_DECIMAL_DIGITS ? new DecimalQuotient(shift, kernel) : kernel;
        };
    }

    /** The quotient of two unscaled values, or NaN if it takes more than doubles. The shift is between their scales. */
    public static double ofUnscaled(long dividend, long divisor, int shift) {
        if (Math.abs(shift) > DataType.MAX_INT64_DECIMAL_DIGITS) {
            return Double.NaN;
        }
        double numerator = (double) dividend * factor(shift);
        double denominator = (double) divisor * factor(-shift);
        return areExact(numerator, denominator) ? divide(numerator, denominator) : Double.NaN;
    }

    @Override
    public void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        if (!Exact.isNarrow(arguments[0])
                || !Exact.isNarrow(arguments[1])
                || !tryDivide(
                        Exact.lows(arguments[0]),
                        Exact.lows(arguments[1]),
                        selection,
                        ((Float64Vector) result).values())) {
            general.apply(arguments, selection, result);
        }
    }

    private boolean tryDivide(long[] dividends, long[] divisors, Selection selection, double[] quotients) {
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            double dividend = (double) dividends[row] * dividendFactor;
            double divisor = (double) divisors[row] * divisorFactor;
            if (divisors[row] == 0 || !areExact(dividend, divisor)) {
                return false;
            }
            quotients[row] = divide(dividend, divisor);
        }
        return true;
    }

    private static double factor(int shift) {
        return (double) Int128Math.powerOfTen(Math.max(shift, 0));
    }

    private static boolean areExact(double dividend, double divisor) {
        return Math.abs(dividend) < EXACT_LIMIT && Math.abs(divisor) < EXACT_LIMIT;
    }

    /** A decimal has no negative zero. */
    private static double divide(double dividend, double divisor) {
        return dividend / divisor + 0.0;
    }
}
