package dev.silt.ingest.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.shape.ConnectSchemas;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Describes an Avro schema as fields, by Connect's annotations or else by Avro's own logical types. */
final class AvroShapes {
    /** A schema can name a record twice at each level, and so describe vastly more than it spells out. */
    private static final int MAX_FIELDS = 100_000;

    /** The records being described. One that contains itself ends as plain JSON. */
    private final Set<String> enclosing = new HashSet<>();

    private int fields;

    private AvroShapes() {}

    static Field of(Schema schema) {
        return new AvroShapes().field("", schema);
    }

    private Field field(String name, Schema schema) {
        if (++fields > MAX_FIELDS || enclosing.size() > AvroTranscoder.MAX_DEPTH) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the Avro schema has more than %d fields, or %d levels"
                            .formatted(MAX_FIELDS, AvroTranscoder.MAX_DEPTH));
        }
        if (schema.isUnion()) {
            List<Schema> branches = schema.getTypes().stream()
                    .filter(branch -> branch.getType() != Schema.Type.NULL)
                    .toList();
            return branches.size() == 1
                    ? field(name, branches.getFirst())
                    : Field.of(name, WireType.PLAIN, DataType.VARCHAR);
        }
        Field field = logical(name, schema);
        return field != null ? field : physical(name, schema);
    }

    private static @Nullable Field logical(String name, Schema schema) {
        String logicalType = Objects.requireNonNullElse(schema.getProp("logicalType"), "");
        String connectName = Objects.requireNonNullElse(schema.getProp("connect.name"), schema.getFullName());
        Object parameters = Objects.requireNonNullElse(schema.getObjectProp("connect.parameters"), Map.of());
        JsonNode parameterTree = JsonTrees.parse(JsonTrees.write(parameters).getBytes(UTF_8));
        Field connect = ConnectSchemas.logical(name, connectName, parameterTree);
        if (connect != null) {
            return connect;
        }
        return switch (logicalType) {
            case "decimal" ->
                ConnectSchemas.decimal(
                        name, number(schema, "precision", DataType.MAX_DECIMAL_DIGITS), number(schema, "scale", 0));
            case "uuid" ->
                schema.getType() == Schema.Type.STRING ? Field.of(name, WireType.PLAIN, DataType.UUID) : null;
            case "date" -> Field.of(name, WireType.DAYS, DataType.DATE);
            case "time-millis" -> Field.of(name, WireType.MILLISECONDS, DataType.TIME);
            case "time-micros" -> Field.of(name, WireType.MICROSECONDS, DataType.TIME);
            case "timestamp-millis" -> Field.of(name, WireType.MILLISECONDS, DataType.TIMESTAMPTZ);
            case "timestamp-micros" -> Field.of(name, WireType.MICROSECONDS, DataType.TIMESTAMPTZ);
            case "timestamp-nanos" -> Field.of(name, WireType.NANOSECONDS, DataType.TIMESTAMPTZ);
            case "local-timestamp-millis" -> Field.of(name, WireType.MILLISECONDS, DataType.TIMESTAMP);
            case "local-timestamp-micros" -> Field.of(name, WireType.MICROSECONDS, DataType.TIMESTAMP);
            case "local-timestamp-nanos" -> Field.of(name, WireType.NANOSECONDS, DataType.TIMESTAMP);
            default -> null;
        };
    }

    private static int number(Schema schema, String property, int fallback) {
        return schema.getObjectProp(property) instanceof Number number ? number.intValue() : fallback;
    }

    private Field physical(String name, Schema schema) {
        return switch (schema.getType()) {
            case BOOLEAN -> Field.of(name, WireType.PLAIN, DataType.BOOLEAN);
            // Connect marks its 8-bit and 16-bit integers, which Avro lacks.
            case INT ->
                Field.of(
                        name,
                        WireType.PLAIN,
                        schema.getProp("connect.type") == null ? DataType.INTEGER : DataType.SMALLINT);
            case LONG -> Field.of(name, WireType.PLAIN, DataType.BIGINT);
            case FLOAT -> Field.of(name, WireType.PLAIN, DataType.REAL);
            case DOUBLE -> Field.of(name, WireType.PLAIN, DataType.DOUBLE);
            case STRING, ENUM, NULL, UNION -> Field.of(name, WireType.PLAIN, DataType.VARCHAR);
            case BYTES, FIXED -> Field.of(name, WireType.BASE64, DataType.VARBINARY);
            case MAP -> Field.of(name, WireType.PLAIN, DataType.JSON);
            case ARRAY ->
                Field.of(name, WireType.ARRAY, DataType.JSON).withChildren(List.of(field("", schema.getElementType())));
            case RECORD -> struct(name, schema);
        };
    }

    private Field struct(String name, Schema schema) {
        if (!enclosing.add(schema.getFullName())) {
            return Field.of(name, WireType.PLAIN, DataType.JSON);
        }
        List<Field> children = new ArrayList<>();
        for (Schema.Field member : schema.getFields()) {
            children.add(field(member.name(), member.schema())
                    .withConstraints(member.schema().isNullable(), defaultJson(member)));
        }
        enclosing.remove(schema.getFullName());
        return Field.of(name, WireType.STRUCT, DataType.JSON).withChildren(children);
    }

    private static @Nullable String defaultJson(Schema.Field member) {
        Object value = member.hasDefaultValue() ? member.defaultVal() : JsonProperties.NULL_VALUE;
        return switch (value) {
            case byte[] bytes -> JsonTrees.write(Base64.getEncoder().encodeToString(bytes));
            case String _, Number _, Boolean _ -> JsonTrees.write(value);
            case null, default -> null;
        };
    }
}
