package dev.silt.ingest.shape;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads Canal's {@code mysqlType}, which gives each column's type as MySQL spells it. */
public final class MysqlTypes {
    private static final Pattern SPELLING =
            Pattern.compile("\\s*([a-z]*)\\s*(?:\\(\\s*(\\d{1,3})\\s*(?:,\\s*(\\d{1,3}))?)?");
    private static final Pattern LABEL = Pattern.compile("'((?:[^']|'')*)'");

    private MysqlTypes() {}

    public static Field parse(JsonNode types) {
        List<Field> fields = types.propertyStream()
                .map(column -> field(column.getKey(), column.getValue().asText()))
                .toList();
        return Field.of("", WireType.STRUCT, DataType.JSON).withChildren(fields);
    }

    private static Field field(String name, String declaration) {
        String spelling = declaration.toLowerCase(Locale.ROOT);
        Matcher parts = SPELLING.matcher(spelling);
        String base = parts.lookingAt() ? parts.group(1) : "";
        return switch (base) {
            case "enum" -> labelled(name, WireType.ENUM_INDEX, declaration);
            case "set" -> labelled(name, WireType.SET_BITS, declaration);
            case "binary",
                    "varbinary",
                    "tinyblob",
                    "blob",
                    "mediumblob",
                    "longblob",
                    "geometry",
                    "point",
                    "linestring",
                    "polygon",
                    "multipoint",
                    "multilinestring",
                    "multipolygon",
                    "geometrycollection",
                    "geomcollection" -> Field.of(name, WireType.LATIN1, DataType.VARBINARY);
            default ->
                Field.of(
                        name,
                        WireType.PLAIN,
                        type(base, parts, spelling.contains("unsigned") || spelling.contains("zerofill")));
        };
    }

    private static DataType type(String base, Matcher parts, boolean unsigned) {
        DataType unsignedLong = DataType.decimal(20, 0);
        return switch (base) {
            case "tinyint", "bool", "boolean", "year" -> DataType.SMALLINT;
            case "smallint" -> unsigned ? DataType.INTEGER : DataType.SMALLINT;
            case "mediumint" -> DataType.INTEGER;
            case "int", "integer" -> unsigned ? DataType.BIGINT : DataType.INTEGER;
            case "bigint" -> unsigned ? unsignedLong : DataType.BIGINT;
            case "serial" -> unsignedLong;
            case "bit" -> number(parts, 2, 1) < Long.SIZE ? DataType.BIGINT : unsignedLong;
            case "float" -> parts.group(3) == null && number(parts, 2, 0) > 24 ? DataType.DOUBLE : DataType.REAL;
            case "double", "real" -> DataType.DOUBLE;
            case "decimal", "dec", "numeric", "fixed" -> Field.decimalType(number(parts, 2, 10), number(parts, 3, 0));
            case "date" -> DataType.DATE;
            case "time" -> DataType.TIME;
            // Canal prints a TIMESTAMP in its own zone, and does not say which.
            case "datetime", "timestamp" -> DataType.TIMESTAMP;
            case "json" -> DataType.JSON;
            default -> DataType.VARCHAR;
        };
    }

    private static int number(Matcher parts, int group, int fallback) {
        String digits = parts.group(group);
        return digits == null ? fallback : Integer.parseInt(digits);
    }

    private static Field labelled(String name, WireType wire, String declaration) {
        List<Field> labels = new ArrayList<>();
        for (Matcher label = LABEL.matcher(declaration); label.find(); ) {
            labels.add(Field.of(label.group(1).replace("''", "'"), WireType.PLAIN, DataType.VARCHAR));
        }
        return Field.of(name, labels.isEmpty() ? WireType.PLAIN : wire, DataType.VARCHAR)
                .withChildren(labels);
    }
}
