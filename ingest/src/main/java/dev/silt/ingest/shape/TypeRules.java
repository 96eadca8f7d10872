package dev.silt.ingest.shape;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;

/** Which fields a column can take, and how it must grow to hold all their values. */
public final class TypeRules {
    private TypeRules() {}

    /** Whether a field's values mean the same in the column. Each value must still fit. */
    public static boolean accepts(DataType column, Field field) {
        DataType source = field.type();
        if (column.kind() == source.kind() || column.kind() == TypeKind.VARCHAR) {
            return true;
        }
        if (field.wire() == WireType.BITS) {
            return column.isNumeric();
        }
        return switch (source.kind()) {
            // MySQL's BOOLEAN is a TINYINT.
            case SMALLINT, INTEGER, BIGINT -> column.isNumeric() || column.kind() == TypeKind.BOOLEAN;
            case REAL, DOUBLE, DECIMAL -> column.isNumeric();
            case DATE, TIMESTAMP, TIMESTAMPTZ -> isTimestamp(column);
            // Handling modes send decimals, binary values and times as text, but never integers: '007' is not 7.
            case VARCHAR -> !column.isInteger() && column.kind() != TypeKind.BOOLEAN;
            default -> false;
        };
    }

    /** A type that holds the values of both exactly. It is the column's own if that does, or if none does. */
    public static DataType widened(DataType column, Field field) {
        DataType source = field.type();
        if (column.isInteger() && source.isInteger()) {
            return wholeDigits(source) > wholeDigits(column) ? source : column;
        }
        if (isExact(column) && isExact(source)) {
            // An unconstrained field says nothing of its values, so the declared column stands.
            boolean declared = field.wire() == WireType.VARIABLE_DECIMAL && !column.isInteger();
            int scale = Math.max(column.scale(), source.scale());
            int whole = Math.max(wholeDigits(column), wholeDigits(source));
            whole = Math.min(whole, DataType.MAX_DECIMAL_DIGITS - scale);
            boolean holds = scale == column.scale() && whole == wholeDigits(column);
            return declared || holds || whole < wholeDigits(column) ? column : DataType.decimal(whole + scale, scale);
        }
        boolean fitsDouble = column.kind() == TypeKind.SMALLINT || column.kind() == TypeKind.INTEGER;
        if ((fitsDouble && source.layout() == Layout.FLOAT64)
                || (column.kind() == TypeKind.REAL && source.kind() == TypeKind.DOUBLE)) {
            return DataType.DOUBLE;
        }
        return column.kind() == TypeKind.DATE && isTimestamp(source) ? source : column;
    }

    private static boolean isTimestamp(DataType type) {
        return type.kind() == TypeKind.TIMESTAMP || type.kind() == TypeKind.TIMESTAMPTZ;
    }

    private static boolean isExact(DataType type) {
        return type.isInteger() || type.kind() == TypeKind.DECIMAL;
    }

    private static int wholeDigits(DataType type) {
        return switch (type.kind()) {
            case SMALLINT -> 5;
            case INTEGER -> 10;
            case BIGINT -> 19;
            default -> type.precision() - type.scale();
        };
    }
}
