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
    BOOL(16, 1000, 1, "boolean", TypeKind.BOOLEAN),
    BYTEA(17, 1001, -1, "bytea", TypeKind.VARBINARY),
    INT8(20, 1016, 8, "bigint", TypeKind.BIGINT),
    INT2(21, 1005, 2, "smallint", TypeKind.SMALLINT),
    INT4(23, 1007, 4, "integer", TypeKind.INTEGER),
    TEXT(25, 1009, -1, "text", TypeKind.VARCHAR),
    JSON(114, 199, -1, "json", TypeKind.JSON),
    FLOAT4(700, 1021, 4, "real", TypeKind.REAL),
    FLOAT8(701, 1022, 8, "double precision", TypeKind.DOUBLE),
    DATE(1082, 1182, 4, "date", TypeKind.DATE),
    TIME(1083, 1183, 8, "time%s without time zone", TypeKind.TIME),
    TIMESTAMP(1114, 1115, 8, "timestamp%s without time zone", TypeKind.TIMESTAMP),
    TIMESTAMPTZ(1184, 1185, 8, "timestamp%s with time zone", TypeKind.TIMESTAMPTZ),
    INTERVAL(1186, 1187, 16, "interval", TypeKind.INTERVAL),
    NUMERIC(1700, 1231, -1, "numeric%s", TypeKind.DECIMAL),
    UUID(2950, 2951, 16, "uuid", TypeKind.UUID),
    // Other names for the types above.
    NAME(19, 1003, 64, "name", TypeKind.VARCHAR),
    OID(26, 1028, 4, "oid", TypeKind.BIGINT),
    BPCHAR(1042, 1014, -1, "character%s", TypeKind.VARCHAR),
    VARCHAR(1043, 1015, -1, "character varying%s", TypeKind.VARCHAR),
    JSONB(3802, 3807, -1, "jsonb", TypeKind.JSON);

    public static final int NO_MODIFIER = -1;

    /** PostgreSQL counts a value's header into the modifiers of text and decimals. */
    private static final int HEADER = 4;

    private static final int MICROSECOND_DIGITS = 6;
    private static final List<PostgresType> ALL = List.of(values());

    private final int oid;
    private final int arrayOid;
    private final int length;
    private final String template;
    private final TypeKind kind;

    PostgresType(int oid, int arrayOid, int length, String template, TypeKind kind) {
        this.oid = oid;
        this.arrayOid = arrayOid;
        this.length = length;
        this.template = template;
        this.kind = kind;
    }

    public static PostgresType of(DataType type) {
        return type.kind() == TypeKind.VARCHAR && modifier(type) != NO_MODIFIER
                ? VARCHAR
                : requireNonNull(first(each -> each.kind == type.kind()));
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
        return kind == TypeKind.DECIMAL ? DataType.decimal(1, 0) : DataType.of(kind);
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
