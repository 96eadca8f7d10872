package dev.silt.ingest.shape;

import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field of an event, or a whole event.
 *
 * @param type the type of the column that mirrors it
 * @param size the scale of {@link WireType#DECIMAL_BYTES}, or the length of {@link WireType#BITS}
 * @param defaultJson the source's default, spelled like a value
 * @param children a struct's fields, an array's one element, or the labels of an enum or a set
 */
public record Field(
        String name,
        WireType wire,
        DataType type,
        int size,
        boolean optional,
        @Nullable String defaultJson,
        List<Field> children) {
    /** The type for numbers whose source sets no limit. */
    public static final DataType UNCONSTRAINED_DECIMAL = DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 18);

    public static Field of(String name, WireType wire, DataType type) {
        return new Field(name, wire, type, 0, true, null, List.of());
    }

    /** Digits beyond the 38 that a column holds are left out of the type, so only values that use them fail. */
    public static DataType decimalType(int precision, int scale) {
        int fraction = Math.clamp(scale, 0, DataType.MAX_DECIMAL_DIGITS);
        long digits = Math.max((long) precision - Math.min(scale, 0), fraction);
        return DataType.decimal(Math.clamp(digits, 1, DataType.MAX_DECIMAL_DIGITS), fraction);
    }

    public Field withSize(int newSize) {
        return new Field(name, wire, type, newSize, optional, defaultJson, children);
    }

    public Field withChildren(List<Field> fields) {
        return new Field(name, wire, type, size, optional, defaultJson, List.copyOf(fields));
    }

    public Field withConstraints(boolean allowsNull, @Nullable String newDefaultJson) {
        return new Field(name, wire, type, size, allowsNull, newDefaultJson, children);
    }

    public @Nullable Field child(String childName) {
        for (Field child : children) {
            if (child.name.equals(childName)) {
                return child;
            }
        }
        return null;
    }
}
