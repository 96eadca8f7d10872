package dev.silt.engine.aggregate;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.Interval;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;

/** Sums and averages of intervals, part by part. */
final class IntervalSum implements Accumulator {
    private long[] months = {};
    private long[] days = {};
    /** The microseconds, split so that neither half can overflow. */
    private long[] microsTop = {};

    private long[] microsBottom = {};

    @Override
    public void grow(int capacity) {
        months = Arrays.copyOf(months, capacity);
        days = Arrays.copyOf(days, capacity);
        microsTop = Arrays.copyOf(microsTop, capacity);
        microsBottom = Arrays.copyOf(microsBottom, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        Int128Vector values = (Int128Vector) arguments[0];
        for (int i = 0; i < count; i++) {
            long high = values.high(rows[i]);
            long micros = values.low(rows[i]);
            int dayCount = (int) high;
            add(groups[i], high >> 32, dayCount, micros >> 32, micros & 0xFFFF_FFFFL);
        }
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        IntervalSum source = (IntervalSum) other;
        for (int i = 0; i < count; i++) {
            int group = from[i];
            add(to[i], source.months[group], source.days[group], source.microsTop[group], source.microsBottom[group]);
        }
    }

    private void add(int group, long addedMonths, long addedDays, long top, long bottom) {
        months[group] += addedMonths;
        days[group] += addedDays;
        long lower = microsBottom[group] + bottom;
        microsTop[group] += top + (lower >>> 32);
        microsBottom[group] = lower & 0xFFFF_FFFFL;
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        for (int i = 0; i < count; i++) {
            int group = groups[i];
            BigDecimal divisor = BigDecimal.valueOf(function == AggregateFunction.AVG ? Math.max(1, counts[i]) : 1);
            BigDecimal micros = BigDecimal.valueOf(microsTop[group])
                    .multiply(BigDecimal.valueOf(1L << 32))
                    .add(BigDecimal.valueOf(microsBottom[group]));
            try {
                Interval result = Intervals.cascade(
                        BigDecimal.valueOf(months[group]).divide(divisor, MathContext.DECIMAL128),
                        BigDecimal.valueOf(days[group]).divide(divisor, MathContext.DECIMAL128),
                        micros.divide(divisor, MathContext.DECIMAL128));
                ((Int128Vector) target).set(i, result.highWord(), result.microseconds());
            } catch (ArithmeticException overflow) {
                throw new SiltException(ErrorCode.OUT_OF_RANGE, "the sum is out of range for INTERVAL", overflow);
            }
        }
    }

    @Override
    public long retainedBytes() {
        return 32L * months.length;
    }
}
