package dev.silt.sql.catalog;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The types by which PostgreSQL's clients know ours. A constant's name is its name in {@code pg_type}. */
public enum PostgresType {
    BOOL(16, 1000, 1, "boolean", DataType.BOOLEAN),
    BYTEA(17, 1001, -1, "bytea", DataType.VARBINARY),
    INT8(20, 1016, 8, "bigint", DataType.BIGINT),
    INT2(21, 1005, 2, "smallint", DataType.SMALLINT),
    INT4(23, 1007, 4, "integer", DataType.INTEGER),
    TEXT(25, 1009, -1, "text", DataType.VARCHAR),
    JSON(114, 199, -1, "json", DataType.JSON),
    FLOAT4(700, 1021, 4, "real", DataType.REAL),
    FLOAT8(701, 1022, 8, "double precision", DataType.DOUBLE),
    DATE(1082, 1182, 4, "date", DataType.DATE),
    TIME(1083, 1183, 8, "time%s without time zone", DataType.TIME),
    TIMESTAMP(1114, 1115, 8, "timestamp%s without time zone", DataType.TIMESTAMP),
    TIMESTAMPTZ(1184, 1185, 8, "timestamp%s with time zone", DataType.TIMESTAMPTZ),
    INTERVAL(1186, 1187, 16, "interval", DataType.INTERVAL),
    NUMERIC(1700, 1231, -1, "numeric%s", DataType.decimal(1, 0)),
    UUID(2950, 2951, 16, "uuid", DataType.UUID),
    // Other names for the types above.
    NAME(19, 1003, 64, "name", DataType.VARCHAR),
    OID(26, 1028, 4, "oid", DataType.BIGINT),
    BPCHAR(1042, 1014, -1, "character%s", DataType.VARCHAR),
    VARCHAR(1043, 1015, -1, "character varying%s", DataType.VARCHAR),
    JSONB(3802, 3807, -1, "jsonb", DataType.JSON);

    public static final int NO_MODIFIER = -1;

    /** PostgreSQL counts a value's header into the modifiers of text and decimals. */
    private static final int HEADER = 4;

    private static final int MICROSECOND_DIGITS = 6;
    private static final List<PostgresType> ALL = List.of(values());

    private final int oid;
    private final int arrayOid;
    private final int length;
    private final String template;
    private final DataType type;

    PostgresType(int oid, int arrayOid, int length, String template, DataType type) {
        this.oid = oid;
        this.arrayOid = arrayOid;
        this.length = length;
        this.template = template;
        this.type = type;
    }

    public static PostgresType of(DataType type) {
        return type.kind() == TypeKind.VARCHAR && modifier(type) != NO_MODIFIER
                ? VARCHAR
                : requireNonNull(first(each -> each.type.kind() == type.kind()));
    }

    public static @Nullable PostgresType find(long oid) {
        return first(each -> each.oid == oid);
    }

    /** The type of an array's elements. */
    public static @Nullable PostgresType findElement(long arrayOid) {
        return first(each -> each.arrayOid == arrayOid);
    }

    /** A type's length, precision or scale, as one number. */
    public static int modifier(DataType type) {
        if (type.precision() == DataType.UNSPECIFIED || ArrayText.isArray(type)) {
            return NO_MODIFIER;
        }
        return switch (type.kind()) {
            case DECIMAL -> (type.precision() << 16 | type.scale()) + HEADER;
            case VARCHAR -> type.precision() + HEADER;
            default -> Math.min(type.precision(), MICROSECOND_DIGITS);
        };
    }

    public int oid() {
        return oid;
    }

    public int arrayOid() {
        return arrayOid;
    }

    /** In bytes, or -1 if it varies. */
    public int length() {
        return length;
    }

    /** For NUMERIC, each value has its own precision and scale. */
    public DataType type() {
        return type;
    }

    public String catalogName() {
        return Names.fold(name());
    }

    /** As {@code format_type} spells it, or null for an unknown OID. */
    public static @Nullable String format(long oid, long modifier) {
        PostgresType single = find(oid);
        PostgresType element = single == null ? findElement(oid) : single;
        return element == null ? null : element.spell(modifier) + (single == null ? "[]" : "");
    }

    private String spell(long modifier) {
        String limits = switch (this) {
            case NUMERIC -> "(%d,%d)".formatted((modifier - HEADER) >> 16, (modifier - HEADER) & 0xFFFF);
            case VARCHAR, BPCHAR -> "(%d)".formatted(modifier - HEADER);
            default -> "(%d)".formatted(modifier);
        };
        return template.replace("%s", modifier < 0 ? "" : limits);
    }

    private static @Nullable PostgresType first(Predicate<PostgresType> test) {
        for (PostgresType each : ALL) {
            if (test.test(each)) {
                return each;
            }
        }
        return null;
    }
}
