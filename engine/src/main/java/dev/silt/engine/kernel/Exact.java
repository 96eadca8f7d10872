package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/** Treats 64-bit and 128-bit vectors alike, as low words with high words that are implied while they are narrow. */
public final class Exact {
    private Exact() {}

    public static boolean isNarrow(ValueVector vector) {
        return vector instanceof Int64Vector || (vector instanceof Int128Vector wide && wide.isNarrow());
    }

    public static long[] lows(ValueVector vector) {
        return vector instanceof Int64Vector longs ? longs.values() : ((Int128Vector) vector).lows();
    }

    public static long high(ValueVector vector, int row) {
        return vector instanceof Int64Vector longs ? longs.get(row) >> 63 : ((Int128Vector) vector).high(row);
    }

    static long lowerBound(ValueVector vector) {
        return vector instanceof Int64Vector longs ? longs.lowerBound() : ((Int128Vector) vector).lowerBound();
    }

    static long upperBound(ValueVector vector) {
        return vector instanceof Int64Vector longs ? longs.upperBound() : ((Int128Vector) vector).upperBound();
    }

    static void setBounds(ValueVector vector, long lower, long upper) {
        if (vector instanceof Int64Vector longs) {
            longs.setBounds(lower, upper);
        } else {
            ((Int128Vector) vector).setBounds(lower, upper);
        }
    }

    /** A number {@code m} such that the selected values of a narrow vector lie from {@code ~m} to {@code m}. */
    static long measure(ValueVector vector, Selection selection) {
        long[] values = lows(vector);
        long bits = 0;
        if (selection.isAll()) {
            for (int row = 0, size = selection.size(); row < size; row++) {
                bits |= values[row] ^ (values[row] >> 63);
            }
        } else {
            int[] rows = selection.rows();
            for (int i = 0, count = selection.count(); i < count; i++) {
                bits |= values[rows[i]] ^ (values[rows[i]] >> 63);
            }
        }
        return bits;
    }

    /** The greatest unscaled value of an integer or decimal type that a long holds. */
    static long maximum(DataType type) {
        return switch (type.kind()) {
            case SMALLINT -> Short.MAX_VALUE;
            case INTEGER -> Integer.MAX_VALUE;
            case DECIMAL ->
                type.layout() == Layout.INT64 ? Int128Math.powerOfTen(type.precision()) - 1 : Long.MAX_VALUE;
            default -> Long.MAX_VALUE;
        };
    }

    static long minimum(DataType type) {
        return type.isInteger() ? ~maximum(type) : -maximum(type);
    }

    /** Stores an unscaled value, or fails if the type does not hold it. */
    static void store(DataType type, ValueVector result, int row, long high, long low) {
        if (result instanceof Int128Vector wide && Int128Math.fitsDigits(high, low, type.precision())) {
            wide.set(row, high, low);
        } else if (result instanceof Int64Vector longs
                && high == low >> 63
                && low >= minimum(type)
                && low <= maximum(type)) {
            longs.values()[row] = low;
        } else {
            throw outOfRange(type, Int128Math.toBigDecimal(high, low, type.scale()));
        }
    }

    /** Stores a value rounded to the type's scale, with halves away from zero. */
    static void store(DataType type, ValueVector result, int row, BigDecimal value) {
        BigInteger unscaled = value.setScale(type.scale(), RoundingMode.HALF_UP).unscaledValue();
        if (unscaled.bitLength() > 127) {
            throw outOfRange(type, value);
        }
        store(type, result, row, unscaled.shiftRight(Long.SIZE).longValue(), unscaled.longValue());
    }

    static BigDecimal read(ValueVector vector, int row, int scale) {
        return Int128Math.toBigDecimal(high(vector, row), lows(vector)[row], scale);
    }

    static SiltException outOfRange(DataType type, Object value) {
        return new SiltException(ErrorCode.OUT_OF_RANGE, value + " is out of range for " + type);
    }
}
