package dev.silt.engine.aggregate;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Arrays;

/**
 * Sums and averages of integers and decimals. A sum is a signed long, plus multiples of 2^64 and 2^128 in arrays that
 * appear only when needed. Only the final value can be out of range, so the order of the rows never matters.
 */
final class ExactSum implements Accumulator {
    private static final double UNCHECKED_LIMIT = 0x1p62;

    private final int scale;
    private final boolean usesBounds;
    private final StripedSums striped = new StripedSums();
    private long[] sums = {};
    private long[] carries = {};
    private long[] wraps = {};
    /** No sum is further from zero than this, as far as the bounds of the vectors so far tell. */
    private double magnitude;

    ExactSum(int scale, boolean usesBounds) {
        this.scale = scale;
        this.usesBounds = usesBounds;
    }

    @Override
    public void grow(int capacity) {
        sums = Arrays.copyOf(sums, capacity);
        carries = carries.length == 0 ? carries : Arrays.copyOf(carries, capacity);
        wraps = wraps.length == 0 ? wraps : Arrays.copyOf(wraps, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        if (arguments[0] instanceof Int128Vector wide && !wide.isNarrow()) {
            for (int i = 0; i < count; i++) {
                addWide(groups[i], wide.high(rows[i]), wide.low(rows[i]));
            }
            return;
        }
        long[] values = lows(arguments[0]);
        magnitude += bound(arguments[0]) * count;
        long[] target = sums;
        if (magnitude >= UNCHECKED_LIMIT) {
            for (int i = 0; i < count; i++) {
                add(groups[i], values[rows[i]]);
            }
        } else if (StripedSums.pays(target.length, count)) {
            striped.add(values, rows, count, groups, target);
        } else if (rows[count - 1] == count - 1) {
            for (int i = 0; i < count; i++) {
                target[groups[i]] += values[i];
            }
        } else {
            for (int i = 0; i < count; i++) {
                target[groups[i]] += values[rows[i]];
            }
        }
    }

    @Override
    public boolean tryUpdateFew(ValueVector[] arguments, int count, FewGroups groups) {
        double reach = magnitude + bound(arguments[0]) * count;
        if (reach >= UNCHECKED_LIMIT || (arguments[0] instanceof Int128Vector wide && !wide.isNarrow())) {
            return false;
        }
        magnitude = reach;
        groups.add(lows(arguments[0]), sums);
        return true;
    }

    @Override
    public boolean tryUpdateOne(ValueVector[] arguments, int[] rows, int count, int group) {
        if (arguments[0] instanceof Int128Vector wide && !wide.isNarrow()) {
            return false;
        }
        long[] values = lows(arguments[0]);
        // The top halves cannot overflow, and they tell how often the plain total wrapped around.
        long total = 0;
        long tops = 0;
        if (rows[count - 1] == count - 1) {
            for (int i = 0; i < count; i++) {
                total += values[i];
                tops += values[i] >> 32;
            }
        } else {
            for (int i = 0; i < count; i++) {
                total += values[rows[i]];
                tops += values[rows[i]] >> 32;
            }
        }
        addWide(group, Int128Math.addHigh(tops >> 32, tops << 32, 0, total - (tops << 32)), total);
        return true;
    }

    void addWide(int group, long high, long low) {
        magnitude += Math.abs((double) low);
        add(group, low);
        if (high != low >> 63) {
            carry(group, high);
            carry(group, low >>> 63);
        }
    }

    private void add(int group, long value) {
        long before = sums[group];
        long after = before + value;
        sums[group] = after;
        if (((before ^ after) & (value ^ after)) < 0) {
            carry(group, value < 0 ? -1 : 1);
        }
    }

    private void carry(int group, long amount) {
        if (amount != 0) {
            if (carries.length == 0) {
                carries = new long[sums.length];
            }
            long before = carries[group];
            carries[group] += amount;
            if (Int128Math.addOverflows(before, amount, carries[group])) {
                wrap(group, amount < 0 ? -1 : 1);
            }
        }
    }

    private void wrap(int group, long amount) {
        if (wraps.length == 0) {
            wraps = new long[sums.length];
        }
        wraps[group] += amount;
    }

    private static long[] lows(ValueVector vector) {
        return vector instanceof Int64Vector longs ? longs.values() : ((Int128Vector) vector).lows();
    }

    private double bound(ValueVector vector) {
        if (!usesBounds) {
            return UNCHECKED_LIMIT;
        }
        return vector instanceof Int64Vector longs
                ? Math.max(-(double) longs.lowerBound(), (double) longs.upperBound())
                : Math.max(
                        -(double) ((Int128Vector) vector).lowerBound(), (double) ((Int128Vector) vector).upperBound());
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        ExactSum source = (ExactSum) other;
        magnitude = UNCHECKED_LIMIT;
        for (int i = 0; i < count; i++) {
            add(to[i], source.sums[from[i]]);
            if (source.carries.length > 0) {
                carry(to[i], source.carries[from[i]]);
            }
            if (source.wraps.length > 0) {
                wrap(to[i], source.wraps[from[i]]);
            }
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        if (carries.length == 0 && !(target instanceof Float64Vector)) {
            long[] values = lows(target);
            for (int i = 0; i < count; i++) {
                values[i] = sums[groups[i]];
            }
            return;
        }
        for (int i = 0; i < count; i++) {
            int group = groups[i];
            long low = sums[group];
            long carry = carries.length == 0 ? 0 : carries[group];
            long wrapped = wraps.length == 0 ? 0 : wraps[group];
            long high = carry + (low >> 63);
            if (target instanceof Float64Vector doubles) {
                doubles.values()[i] = counts[i] == 0 ? 0 : average(wrapped, carry, low, counts[i]);
            } else if (target instanceof Int64Vector longs && carry == 0) {
                longs.values()[i] = low;
            } else if (target instanceof Int128Vector wide
                    && wrapped == 0
                    && carry != Long.MIN_VALUE
                    && Int128Math.fitsDigits(high, low, DataType.MAX_DECIMAL_DIGITS)) {
                wide.set(i, high, low);
            } else {
                String type = target instanceof Int64Vector ? "BIGINT" : "DECIMAL(38," + scale + ")";
                throw new SiltException(ErrorCode.OUT_OF_RANGE, "the sum is out of range for " + type);
            }
        }
    }

    private double average(long wrapped, long carry, long low, long rows) {
        if (wrapped == 0 && carry == 0 && scale <= DataType.MAX_INT64_DECIMAL_DIGITS) {
            return (double) low / ((double) rows * (double) Int128Math.powerOfTen(scale));
        }
        BigInteger sum = BigInteger.valueOf(wrapped)
                .shiftLeft(Long.SIZE)
                .add(BigInteger.valueOf(carry))
                .shiftLeft(Long.SIZE)
                .add(BigInteger.valueOf(low));
        return new BigDecimal(sum, scale)
                .divide(BigDecimal.valueOf(rows), MathContext.DECIMAL128)
                .doubleValue();
    }

    @Override
    public long retainedBytes() {
        return 8L * (sums.length + carries.length + wraps.length);
    }
}
