package dev.silt.trino.table;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;
import static io.trino.spi.type.BigintType.BIGINT;
import static io.trino.spi.type.BooleanType.BOOLEAN;
import static io.trino.spi.type.DateType.DATE;
import static io.trino.spi.type.DoubleType.DOUBLE;
import static io.trino.spi.type.IntegerType.INTEGER;
import static io.trino.spi.type.RealType.REAL;
import static io.trino.spi.type.SmallintType.SMALLINT;
import static io.trino.spi.type.TimeType.TIME_MICROS;
import static io.trino.spi.type.TimestampType.TIMESTAMP_MICROS;
import static io.trino.spi.type.TimestampWithTimeZoneType.TIMESTAMP_TZ_MICROS;
import static io.trino.spi.type.UuidType.UUID;
import static io.trino.spi.type.VarbinaryType.VARBINARY;
import static io.trino.spi.type.VarcharType.VARCHAR;

import io.trino.spi.TrinoException;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarcharType;
import java.util.Map;
import java.util.Optional;

/** Silt's types and Trino's. */
public final class Types {
    private static final Map<String, Type> PLAIN = Map.ofEntries(
            Map.entry("BOOLEAN", BOOLEAN),
            Map.entry("SMALLINT", SMALLINT),
            Map.entry("INTEGER", INTEGER),
            Map.entry("BIGINT", BIGINT),
            Map.entry("REAL", REAL),
            Map.entry("DOUBLE", DOUBLE),
            Map.entry("VARCHAR", VARCHAR),
            Map.entry("VARBINARY", VARBINARY),
            Map.entry("DATE", DATE),
            Map.entry("TIME", TIME_MICROS),
            Map.entry("TIMESTAMP", TIMESTAMP_MICROS),
            Map.entry("TIMESTAMPTZ", TIMESTAMP_TZ_MICROS),
            Map.entry("UUID", UUID));

    private Types() {}

    /** JSON becomes VARCHAR, since Trino's own JSON reorders members and respells numbers. */
    public static Type toTrino(String siltType) {
        String[] words = siltType.split("[(,)]", -1);
        Type type = switch (words[0]) {
            case "DECIMAL" -> DecimalType.createDecimalType(Integer.parseInt(words[1]), Integer.parseInt(words[2]));
            case "VARCHAR" -> words.length == 1 ? VARCHAR : VarcharType.createVarcharType(Integer.parseInt(words[1]));
            case "JSON" -> VARCHAR;
            default -> PLAIN.get(words[0]);
        };
        if (type == null) {
            throw new TrinoException(NOT_SUPPORTED, "this connector is too old for Silt's type " + siltType);
        }
        return type;
    }

    /** Without a VARCHAR's length, since a cast to it would cut. Empty for a type that Silt lacks. */
    public static Optional<String> toSilt(Type type) {
        return switch (type) {
            case DecimalType decimal ->
                Optional.of("DECIMAL(" + decimal.getPrecision() + "," + decimal.getScale() + ")");
            case VarcharType _ -> Optional.of("VARCHAR");
            default ->
                PLAIN.entrySet().stream()
                        .filter(entry -> entry.getValue().equals(type))
                        .map(Map.Entry::getKey)
                        .findFirst();
        };
    }

    public static Sql cast(Sql value, Type type) {
        return Sql.format("CAST(? AS " + toSilt(type).orElseThrow() + ")", value);
    }

    /** Silt takes NaN for a number above all others and equal to itself. Trino does not, so the two compare apart. */
    public static boolean hasNaN(Type type) {
        return type.equals(REAL) || type.equals(DOUBLE);
    }
}
