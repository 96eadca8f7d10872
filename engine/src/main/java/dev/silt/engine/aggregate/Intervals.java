package dev.silt.engine.aggregate;

import dev.silt.engine.type.Interval;
import dev.silt.engine.vector.Int128Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/** Intervals as lengths of time, in which a month counts as 30 days and a day as 24 hours. */
final class Intervals {
    static final int DAYS_PER_MONTH = 30;
    static final long MICROS_PER_DAY = 86_400_000_000L;

    private Intervals() {}

    static Interval read(Int128Vector vector, int row) {
        return Interval.fromWords(vector.high(row), vector.low(row));
    }

    static int compare(Int128Vector left, int leftRow, Int128Vector right, int rightRow) {
        int order = Long.compare(wholeDays(left, leftRow), wholeDays(right, rightRow));
        return order != 0 ? order : Long.compare(restOfDay(left, leftRow), restOfDay(right, rightRow));
    }

    static long wholeDays(Int128Vector vector, int row) {
        long high = vector.high(row);
        return (high >> 32) * DAYS_PER_MONTH + (int) high + Math.floorDiv(vector.low(row), MICROS_PER_DAY);
    }

    static long restOfDay(Int128Vector vector, int row) {
        return Math.floorMod(vector.low(row), MICROS_PER_DAY);
    }

    /** An interval of fractional parts, each of which passes its fraction on to the next smaller one. */
    static Interval cascade(BigDecimal months, BigDecimal days, BigDecimal micros) {
        BigInteger wholeMonths = months.toBigInteger();
        BigDecimal allDays = days.add(fraction(months).multiply(BigDecimal.valueOf(DAYS_PER_MONTH)))
                .setScale(18, RoundingMode.HALF_EVEN);
        BigDecimal allMicros = micros.add(fraction(allDays).multiply(BigDecimal.valueOf(MICROS_PER_DAY)));
        return new Interval(
                wholeMonths.intValueExact(),
                allDays.toBigInteger().intValueExact(),
                allMicros.setScale(0, RoundingMode.HALF_EVEN).longValueExact());
    }

    private static BigDecimal fraction(BigDecimal value) {
        return value.remainder(BigDecimal.ONE);
    }
}
