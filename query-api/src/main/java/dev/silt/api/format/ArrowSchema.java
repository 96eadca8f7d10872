package dev.silt.api.format;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;
import org.apache.arrow.flatbuf.Binary;
import org.apache.arrow.flatbuf.Bool;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Interval;
import org.apache.arrow.flatbuf.IntervalUnit;
import org.apache.arrow.flatbuf.KeyValue;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Time;
import org.apache.arrow.flatbuf.TimeUnit;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.Utf8;

/** Describes a result's columns in Arrow's metadata. Each method returns the offset of what it built. */
final class ArrowSchema {
    private record ArrowType(byte tag, int offset) {}

    private ArrowSchema() {}

    static int build(FlatBufferBuilder builder, List<ResultColumn> columns) {
        int[] fields =
                columns.stream().mapToInt(column -> field(builder, column)).toArray();
        int vector = Schema.createFieldsVector(builder, fields);
        Schema.startSchema(builder);
        Schema.addFields(builder, vector);
        return Schema.endSchema(builder);
    }

    private static int field(FlatBufferBuilder builder, ResultColumn column) {
        int name = builder.createString(column.name());
        ArrowType type = type(builder, column.type());
        int children = Field.createChildrenVector(builder, new int[0]);
        int properties = Field.createCustomMetadataVector(builder, properties(builder, column.type()));
        return Field.createField(builder, name, true, type.tag(), type.offset(), 0, children, properties);
    }

    private static int[] properties(FlatBufferBuilder builder, DataType type) {
        int sqlType = property(builder, "silt.type", type.toString());
        if (type.kind() != TypeKind.UUID && type.kind() != TypeKind.JSON) {
            return new int[] {sqlType};
        }
        return new int[] {
            sqlType,
            property(builder, "ARROW:extension:name", type.kind() == TypeKind.UUID ? "arrow.uuid" : "arrow.json"),
            property(builder, "ARROW:extension:metadata", "")
        };
    }

    private static int property(FlatBufferBuilder builder, String key, String value) {
        return KeyValue.createKeyValue(builder, builder.createString(key), builder.createString(value));
    }

    private static ArrowType type(FlatBufferBuilder builder, DataType type) {
        return switch (type.kind()) {
            case BOOLEAN -> {
                Bool.startBool(builder);
                yield new ArrowType(Type.Bool, Bool.endBool(builder));
            }
            case SMALLINT -> new ArrowType(Type.Int, Int.createInt(builder, Short.SIZE, true));
            case INTEGER -> new ArrowType(Type.Int, Int.createInt(builder, Integer.SIZE, true));
            case BIGINT -> new ArrowType(Type.Int, Int.createInt(builder, Long.SIZE, true));
            case REAL ->
                new ArrowType(Type.FloatingPoint, FloatingPoint.createFloatingPoint(builder, Precision.SINGLE));
            case DOUBLE ->
                new ArrowType(Type.FloatingPoint, FloatingPoint.createFloatingPoint(builder, Precision.DOUBLE));
            case DECIMAL ->
                new ArrowType(Type.Decimal, Decimal.createDecimal(builder, type.precision(), type.scale(), 128));
            case VARCHAR, JSON -> {
                Utf8.startUtf8(builder);
                yield new ArrowType(Type.Utf8, Utf8.endUtf8(builder));
            }
            case VARBINARY -> {
                Binary.startBinary(builder);
                yield new ArrowType(Type.Binary, Binary.endBinary(builder));
            }
            case DATE -> new ArrowType(Type.Date, Date.createDate(builder, DateUnit.DAY));
            case TIME -> new ArrowType(Type.Time, Time.createTime(builder, TimeUnit.MICROSECOND, Long.SIZE));
            case TIMESTAMP ->
                new ArrowType(Type.Timestamp, Timestamp.createTimestamp(builder, TimeUnit.MICROSECOND, 0));
            case TIMESTAMPTZ ->
                new ArrowType(
                        Type.Timestamp,
                        Timestamp.createTimestamp(builder, TimeUnit.MICROSECOND, builder.createString("UTC")));
            case UUID -> new ArrowType(Type.FixedSizeBinary, FixedSizeBinary.createFixedSizeBinary(builder, 16));
            case INTERVAL ->
                new ArrowType(Type.Interval, Interval.createInterval(builder, IntervalUnit.MONTH_DAY_NANO));
        };
    }
}
