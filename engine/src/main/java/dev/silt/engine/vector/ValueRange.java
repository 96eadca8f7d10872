package dev.silt.engine.vector;

/**
 * What is known about some values without reading them.
 *
 * @param bounds row {@link #MINIMUM} is at most, and row {@link #MAXIMUM} at least, every value that is not NULL; a
 *     NULL bound means unbounded. Long strings have shortened bounds, so a bound need not be one of the values.
 */
public record ValueRange(ValueVector bounds, boolean mayHaveValues, boolean mayHaveNulls) {
    public static final int MINIMUM = 0;
    public static final int MAXIMUM = 1;

    /** The exact range of the rows from {@code from} up to {@code to}. */
    public static ValueRange of(ValueVector values, int from, int to) {
        if (values instanceof Int64Vector longs && !values.mayHaveNulls() && from < to) {
            return ofLongs(longs.values(), from, to);
        }
        int least = -1;
        int greatest = -1;
        boolean nulls = false;
        for (int row = from; row < to; row++) {
            if (values.isNull(row)) {
                nulls = true;
            } else if (least < 0) {
                least = row;
                greatest = row;
            } else if (values.compare(row, values, greatest) > 0) {
                greatest = row;
            } else if (values.compare(row, values, least) < 0) {
                least = row;
            }
        }
        ValueVector bounds = ValueVector.create(values.layout(), 2);
        if (least < 0) {
            bounds.appendNull();
            bounds.appendNull();
        } else {
            bounds.appendFrom(values, least);
            bounds.appendFrom(values, greatest);
        }
        return new ValueRange(bounds, least >= 0, nulls);
    }

    private static ValueRange ofLongs(long[] values, int from, int to) {
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int row = from; row < to; row++) {
            least = Math.min(least, values[row]);
            greatest = Math.max(greatest, values[row]);
        }
        Int64Vector bounds = new Int64Vector(2);
        bounds.append(least);
        bounds.append(greatest);
        return new ValueRange(bounds, true, false);
    }

    /** A range that covers this one and {@code other}. */
    public ValueRange union(ValueRange other) {
        boolean nulls = mayHaveNulls || other.mayHaveNulls;
        if (!mayHaveValues || !other.mayHaveValues) {
            return new ValueRange(mayHaveValues ? bounds : other.bounds, mayHaveValues || other.mayHaveValues, nulls);
        }
        boolean lower = bounds.isNull(MINIMUM)
                || (!other.bounds.isNull(MINIMUM) && bounds.compare(MINIMUM, other.bounds, MINIMUM) <= 0);
        ValueVector wider = ValueVector.create(bounds.layout(), 2);
        wider.appendFrom(lower ? bounds : other.bounds, MINIMUM);
        // NULL sorts last, which suits an open upper bound.
        wider.appendFrom(bounds.compare(MAXIMUM, other.bounds, MAXIMUM) >= 0 ? bounds : other.bounds, MAXIMUM);
        return new ValueRange(wider, true, nulls);
    }
}
