package dev.silt.engine.type;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/**
 * A SQL type.
 *
 * @param precision digits of a DECIMAL, declared fractional digits of a time, or the most characters of a VARCHAR;
 *     otherwise {@link #UNSPECIFIED}
 * @param scale digits after the point of a DECIMAL; otherwise 0
 */
public record DataType(TypeKind kind, int precision, int scale) {
    public static final int UNSPECIFIED = -1;
    public static final int MAX_DECIMAL_DIGITS = 38;
    public static final int MAX_INT64_DECIMAL_DIGITS = 18;

    public static final DataType BOOLEAN = of(TypeKind.BOOLEAN);
    public static final DataType SMALLINT = of(TypeKind.SMALLINT);
    public static final DataType INTEGER = of(TypeKind.INTEGER);
    public static final DataType BIGINT = of(TypeKind.BIGINT);
    public static final DataType REAL = of(TypeKind.REAL);
    public static final DataType DOUBLE = of(TypeKind.DOUBLE);
    public static final DataType VARCHAR = of(TypeKind.VARCHAR);
    public static final DataType VARBINARY = of(TypeKind.VARBINARY);
    public static final DataType DATE = of(TypeKind.DATE);
    public static final DataType TIME = of(TypeKind.TIME);
    public static final DataType TIMESTAMP = of(TypeKind.TIMESTAMP);
    public static final DataType TIMESTAMPTZ = of(TypeKind.TIMESTAMPTZ);
    public static final DataType UUID = of(TypeKind.UUID);
    public static final DataType JSON = of(TypeKind.JSON);
    public static final DataType INTERVAL = of(TypeKind.INTERVAL);

    public DataType {
        if (kind == TypeKind.DECIMAL
                && (precision < 1 || precision > MAX_DECIMAL_DIGITS || scale < 0 || scale > precision)) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "DECIMAL(%d,%d) needs a precision from 1 to 38 and a scale from 0 to the precision"
                            .formatted(precision, scale));
        }
    }

    public static DataType of(TypeKind kind) {
        return new DataType(kind, UNSPECIFIED, 0);
    }

    public static DataType decimal(int precision, int scale) {
        return new DataType(TypeKind.DECIMAL, precision, scale);
    }

    public Layout layout() {
        return switch (kind) {
            case BOOLEAN, SMALLINT, INTEGER, BIGINT, DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> Layout.INT64;
            case REAL, DOUBLE -> Layout.FLOAT64;
            case DECIMAL -> precision <= MAX_INT64_DECIMAL_DIGITS ? Layout.INT64 : Layout.INT128;
            case UUID, INTERVAL -> Layout.INT128;
            case VARCHAR, VARBINARY, JSON -> Layout.BYTES;
        };
    }

    public boolean isInteger() {
        return kind == TypeKind.SMALLINT || kind == TypeKind.INTEGER || kind == TypeKind.BIGINT;
    }

    public boolean isNumeric() {
        return isInteger() || kind == TypeKind.DECIMAL || layout() == Layout.FLOAT64;
    }

    /** The most digits before the point of an integer or a DECIMAL. */
    public int integerDigits() {
        return switch (kind) {
            case SMALLINT -> 5;
            case INTEGER -> 10;
            case BIGINT -> 19;
            default -> precision - scale;
        };
    }

    /** The type as SQL spells it. */
    @Override
    public String toString() {
        if (kind == TypeKind.DECIMAL) {
            return "DECIMAL(" + precision + "," + scale + ")";
        }
        return precision == UNSPECIFIED ? kind.name() : kind.name() + "(" + precision + ")";
    }
}
