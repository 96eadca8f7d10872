package dev.silt.engine.aggregate;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;

/** Reads numbers of any layout as doubles, and places percentiles among sorted values. */
final class Numbers {
    private Numbers() {}

    static double toDouble(ValueVector vector, int row, int scale) {
        if (vector instanceof Int64Vector longs) {
            return toDouble(longs.get(row), scale);
        }
        if (vector instanceof Int128Vector wide) {
            return Int128Math.toDouble(wide.high(row), wide.low(row), scale);
        }
        return ((Float64Vector) vector).get(row);
    }

    static double toDouble(long unscaled, int scale) {
        return scale == 0 ? (double) unscaled : Int128Math.toDouble(unscaled >> 63, unscaled, scale);
    }

    static double checkFraction(double fraction) {
        if (!(fraction >= 0 && fraction <= 1)) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "percentile " + fraction + " is not between 0 and 1");
        }
        return fraction;
    }

    /** The position of the first value that has at least this fraction of all values at or before it. */
    static int discretePosition(double fraction, int count) {
        return Math.max(0, (int) Math.ceil(fraction * count) - 1);
    }

    static double interpolate(double lower, double upper, double position) {
        double weight = position - Math.floor(position);
        return weight == 0 ? lower : lower + (upper - lower) * weight;
    }
}
