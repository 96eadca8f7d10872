package dev.silt.ingest.shape;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the schemas of Kafka Connect's JSON converter, and knows Connect's and Debezium's logical types. */
public final class ConnectSchemas {
    private static final int MAX_SCALE = 1000;

    private ConnectSchemas() {}

    public static Field parse(JsonNode schema) {
        String name = schema.path("field").asText();
        Field field = logical(name, schema.path("name").asText(), schema.path("parameters"));
        if (field == null) {
            field = physical(name, schema);
        }
        JsonNode fallback = schema.path("default");
        return field.withConstraints(
                schema.path("optional").asBoolean(true),
                fallback.isMissingNode() || fallback.isNull() ? null : fallback.toString());
    }

    /** Null if the name adds nothing to the physical type, as with enums, intervals and geometries. */
    public static @Nullable Field logical(String name, String logicalName, JsonNode parameters) {
        return switch (logicalName) {
            case "org.apache.kafka.connect.data.Decimal" ->
                decimal(
                        name,
                        parameters.path("connect.decimal.precision").asInt(DataType.MAX_DECIMAL_DIGITS),
                        parameters.path("scale").asInt());
            case "io.debezium.data.VariableScaleDecimal" ->
                Field.of(name, WireType.VARIABLE_DECIMAL, Field.UNCONSTRAINED_DECIMAL);
            case "io.debezium.time.Date", "org.apache.kafka.connect.data.Date" ->
                Field.of(name, WireType.DAYS, DataType.DATE);
            case "io.debezium.time.Time", "org.apache.kafka.connect.data.Time" ->
                Field.of(name, WireType.MILLISECONDS, DataType.TIME);
            case "io.debezium.time.MicroTime" -> Field.of(name, WireType.MICROSECONDS, DataType.TIME);
            case "io.debezium.time.NanoTime" -> Field.of(name, WireType.NANOSECONDS, DataType.TIME);
            case "io.debezium.time.Timestamp", "org.apache.kafka.connect.data.Timestamp" ->
                Field.of(name, WireType.MILLISECONDS, DataType.TIMESTAMP);
            case "io.debezium.time.MicroTimestamp" -> Field.of(name, WireType.MICROSECONDS, DataType.TIMESTAMP);
            case "io.debezium.time.NanoTimestamp" -> Field.of(name, WireType.NANOSECONDS, DataType.TIMESTAMP);
            case "io.debezium.time.ZonedTimestamp" -> Field.of(name, WireType.PLAIN, DataType.TIMESTAMPTZ);
            case "io.debezium.time.IsoTimestamp" -> Field.of(name, WireType.PLAIN, DataType.TIMESTAMP);
            case "io.debezium.time.IsoDate" -> Field.of(name, WireType.PLAIN, DataType.DATE);
            case "io.debezium.time.IsoTime", "io.debezium.time.ZonedTime" ->
                Field.of(name, WireType.PLAIN, DataType.TIME);
            case "io.debezium.data.Uuid" -> Field.of(name, WireType.PLAIN, DataType.UUID);
            case "io.debezium.data.Json" -> Field.of(name, WireType.PLAIN, DataType.JSON);
            case "io.debezium.data.Bits" ->
                Field.of(name, WireType.BITS, DataType.VARCHAR)
                        .withSize(parameters.path("length").asInt());
            default -> null;
        };
    }

    public static Field decimal(String name, int precision, int scale) {
        return Field.of(name, WireType.DECIMAL_BYTES, Field.decimalType(precision, scale))
                .withSize(Math.clamp(scale, -MAX_SCALE, MAX_SCALE));
    }

    private static Field physical(String name, JsonNode schema) {
        String type = schema.path("type").asText();
        return switch (type) {
            case "boolean" -> Field.of(name, WireType.PLAIN, DataType.BOOLEAN);
            case "int8", "int16" -> Field.of(name, WireType.PLAIN, DataType.SMALLINT);
            case "int32" -> Field.of(name, WireType.PLAIN, DataType.INTEGER);
            case "int64" -> Field.of(name, WireType.PLAIN, DataType.BIGINT);
            case "float", "float32" -> Field.of(name, WireType.PLAIN, DataType.REAL);
            case "double", "float64" -> Field.of(name, WireType.PLAIN, DataType.DOUBLE);
            case "string" -> Field.of(name, WireType.PLAIN, DataType.VARCHAR);
            case "bytes" -> Field.of(name, WireType.BASE64, DataType.VARBINARY);
            case "map" -> Field.of(name, WireType.PLAIN, DataType.JSON);
            case "array" ->
                Field.of(name, WireType.ARRAY, DataType.JSON).withChildren(List.of(parse(schema.path("items"))));
            case "struct" ->
                Field.of(name, WireType.STRUCT, DataType.JSON)
                        .withChildren(schema.path("fields")
                                .valueStream()
                                .map(ConnectSchemas::parse)
                                .toList());
            default ->
                throw new SiltException(
                        ErrorCode.INVALID_VALUE,
                        "the event's schema gives field \"%s\" the unknown type '%s'".formatted(name, type));
        };
    }
}
