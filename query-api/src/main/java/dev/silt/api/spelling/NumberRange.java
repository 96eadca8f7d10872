package dev.silt.api.spelling;

import dev.silt.engine.type.DataType;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** What a column's numbers need of their type, when they are read under one decimal mark. */
final class NumberRange {
    /** So many digits always survive in a double, and fit a long. */
    static final int SAFE_DIGITS = 15;

    /** More digits after the point come from floating point, and would leave a DECIMAL no room for arithmetic. */
    private static final int MAX_WRITTEN_SCALE = 9;

    private int integerDigits;
    private int scale;
    private boolean exceedsLong;
    private boolean exceedsDouble;
    private boolean hasFinite;
    private boolean hasNonFinite;
    private boolean resemblesCodes;
    private boolean grouped;
    private boolean contradicted;

    /** Adds a number of at most {@link #SAFE_DIGITS} digits. */
    void addShort(int digitsBefore, int digitsAfter) {
        integerDigits = Math.max(integerDigits, digitsBefore);
        scale = Math.max(scale, digitsAfter);
        hasFinite = true;
    }

    /** Null stands for a number that only the other mark can read. */
    void add(@Nullable WrittenNumber number) {
        if (number == null) {
            contradicted = true;
            return;
        }
        BigDecimal value = new BigDecimal(number.plain());
        addShort(value.signum() == 0 ? 0 : value.precision() - value.scale(), value.scale());
        exceedsLong |= value.scale() <= 0
                && (integerDigits > 19 || value.toBigInteger().bitLength() >= Long.SIZE);
        double rounded = value.doubleValue();
        exceedsDouble |=
                Double.isInfinite(rounded) || BigDecimal.valueOf(rounded).compareTo(value) != 0;
        resemblesCodes |= number.resemblesCode();
        grouped |= number.grouped();
    }

    void addNonFinite() {
        hasNonFinite = true;
    }

    void merge(NumberRange other) {
        integerDigits = Math.max(integerDigits, other.integerDigits);
        scale = Math.max(scale, other.scale);
        exceedsLong |= other.exceedsLong;
        exceedsDouble |= other.exceedsDouble;
        hasFinite |= other.hasFinite;
        hasNonFinite |= other.hasNonFinite;
        resemblesCodes |= other.resemblesCodes;
        grouped |= other.grouped;
        contradicted |= other.contradicted;
    }

    /** Whether some number needs the other decimal mark. */
    boolean isContradicted() {
        return contradicted;
    }

    boolean provesGroups() {
        return grouped;
    }

    /** The type that holds every number exactly, or VARCHAR if there is none. */
    DataType type() {
        if (contradicted || !hasFinite || (resemblesCodes && scale == 0)) {
            return DataType.VARCHAR;
        }
        int digits = integerDigits + scale;
        boolean fitsDecimal = !hasNonFinite && digits <= DataType.MAX_DECIMAL_DIGITS;
        if (!exceedsDouble && (!fitsDecimal || scale > MAX_WRITTEN_SCALE)) {
            return DataType.DOUBLE;
        } else if (!fitsDecimal) {
            return DataType.VARCHAR;
        } else if (scale == 0 && !exceedsLong) {
            return DataType.BIGINT;
        }
        return DataType.decimal(
                digits <= DataType.MAX_INT64_DECIMAL_DIGITS
                        ? DataType.MAX_INT64_DECIMAL_DIGITS
                        : DataType.MAX_DECIMAL_DIGITS,
                scale);
    }
}
