package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * A type as it was written.
 *
 * @param unconstrained for NUMERIC without a precision, where a cast keeps the digits of its value
 */
public record TypeName(DataType type, boolean unconstrained) {
    /** The types of casts between an object's name and its OID. Such a cast is read as a call of the type's name. */
    public static final Set<String> OBJECT_NAMES = Set.of("regclass", "regtype", "regnamespace", "regproc");

    private static final int MAX_FRACTIONAL_DIGITS = 9;
    private static final int MAX_REAL_BITS = 24;
    private static final Map<String, DataType> TYPES = types();

    public static final TypeName ANY_DECIMAL = of("numeric", List.of());

    static boolean isKnown(String name) {
        return TYPES.containsKey(name);
    }

    static TypeName of(String name, List<Integer> modifiers) {
        DataType type = TYPES.get(name);
        if (type == null) {
            throw new SiltException(
                    ErrorCode.UNKNOWN_TYPE,
                    "there is no type \"%s\"%s".formatted(name, Suggestions.nearest(name, TYPES.keySet())));
        } else if (modifiers.isEmpty()) {
            return new TypeName(type, type.kind() == TypeKind.DECIMAL);
        }
        int first = modifiers.getFirst();
        boolean single = modifiers.size() == 1;
        DataType modified = switch (type.kind()) {
            case DECIMAL -> modifiers.size() > 2 ? null : DataType.decimal(first, single ? 0 : modifiers.get(1));
            case VARCHAR -> single && first > 0 ? new DataType(type.kind(), first, 0) : null;
            case TIME, TIMESTAMP, TIMESTAMPTZ ->
                single && first <= MAX_FRACTIONAL_DIGITS ? new DataType(type.kind(), first, 0) : null;
            case DOUBLE -> first <= MAX_REAL_BITS ? DataType.REAL : type;
            default -> null;
        };
        if (modified == null) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION, "type %s does not take %s".formatted(name, modifiers));
        }
        return new TypeName(modified, false);
    }

    private static Map<String, DataType> types() {
        Map<String, DataType> types = new TreeMap<>();
        BiConsumer<DataType, String> add =
                (type, names) -> Stream.of(names.split(" ")).forEach(name -> types.put(name, type));
        add.accept(DataType.BOOLEAN, "boolean bool");
        add.accept(DataType.SMALLINT, "smallint int2");
        add.accept(DataType.INTEGER, "integer int int4");
        add.accept(DataType.BIGINT, "bigint int8 oid");
        add.accept(DataType.REAL, "real float4");
        add.accept(DataType.DOUBLE, "double float float8");
        add.accept(DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 18), "decimal numeric dec");
        add.accept(DataType.VARCHAR, "varchar text character char bpchar name");
        add.accept(DataType.VARBINARY, "varbinary bytea");
        add.accept(DataType.DATE, "date");
        add.accept(DataType.TIME, "time");
        add.accept(DataType.TIMESTAMP, "timestamp");
        add.accept(DataType.TIMESTAMPTZ, "timestamptz");
        add.accept(DataType.UUID, "uuid");
        add.accept(DataType.JSON, "json jsonb");
        add.accept(DataType.INTERVAL, "interval");
        return types;
    }
}
