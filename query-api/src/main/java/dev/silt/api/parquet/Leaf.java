package dev.silt.api.parquet;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.Validity;
import dev.hardwood.schema.SchemaNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Decodes one of Parquet's primitive columns into a vector of the type that holds it. Every value is checked. */
final class Leaf {
    private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;
    private static final long THOUSAND = 1000;

    private final SchemaNode.PrimitiveNode node;
    private final @Nullable LogicalType logical;
    private final boolean mayDropNanoseconds;
    private final DataType type;
    private final ValueVector vector;

    Leaf(SchemaNode.PrimitiveNode node, boolean mayDropNanoseconds) {
        this.node = node;
        this.mayDropNanoseconds = mayDropNanoseconds;
        logical = node.logicalType();
        type = typeOf(node);
        vector = ValueVector.create(type.layout(), 0);
    }

    int columnIndex() {
        return node.columnIndex();
    }

    DataType type() {
        return type;
    }

    /** The values of the last batch. After a failure, those before the one at fault. */
    ValueVector vector() {
        return vector;
    }

    void decode(ColumnReader reader) {
        vector.reset(0);
        int count = reader.getValueCount();
        Validity validity = reader.getLeafValidity();
        boolean hasNulls = validity.hasNulls();
        boolean isUnsigned = logical instanceof LogicalType.IntType integer && !integer.isSigned();
        PhysicalType physical = node.type();
        for (int i = 0; i < count; i++) {
            if (hasNulls && validity.isNull(i)) {
                vector.appendNull();
                continue;
            }
            switch (physical) {
                case BOOLEAN -> ((Int64Vector) vector).append(reader.getBooleans()[i] ? 1 : 0);
                case INT32 ->
                    appendInteger(isUnsigned ? Integer.toUnsignedLong(reader.getInts()[i]) : reader.getInts()[i]);
                case INT64 -> {
                    if (vector instanceof Int128Vector wide && isUnsigned) {
                        wide.append(0, reader.getLongs()[i]);
                    } else {
                        appendInteger(reader.getLongs()[i]);
                    }
                }
                case FLOAT -> ((Float64Vector) vector).append(reader.getFloats()[i]);
                case DOUBLE -> ((Float64Vector) vector).append(reader.getDoubles()[i]);
                case INT96, BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> {
                    int[] offsets = reader.getBinaryOffsets();
                    appendBinary(reader.getBinaryValues(), offsets[i], offsets[i + 1] - offsets[i]);
                }
            }
        }
    }

    private static DataType typeOf(SchemaNode.PrimitiveNode node) {
        return switch (node.logicalType()) {
            case LogicalType.StringType _, LogicalType.EnumType _, LogicalType.NullType _ -> DataType.VARCHAR;
            // No column can be an INTERVAL.
            case LogicalType.IntervalType _ -> DataType.VARCHAR;
            case LogicalType.JsonType _ -> DataType.JSON;
            case LogicalType.UuidType _ -> DataType.UUID;
            case LogicalType.Float16Type _ -> DataType.REAL;
            case LogicalType.DateType _ -> DataType.DATE;
            case LogicalType.TimeType _ -> DataType.TIME;
            case LogicalType.TimestampType timestamp ->
                timestamp.isAdjustedToUTC() ? DataType.TIMESTAMPTZ : DataType.TIMESTAMP;
            case LogicalType.DecimalType decimal ->
                decimal.precision() > DataType.MAX_DECIMAL_DIGITS
                        ? DataType.VARCHAR
                        : DataType.decimal(decimal.precision(), decimal.scale());
            case LogicalType.IntType integer -> {
                int bits = integer.bitWidth() + (integer.isSigned() ? 0 : 1);
                yield bits <= Short.SIZE
                        ? DataType.SMALLINT
                        : bits <= Integer.SIZE
                                ? DataType.INTEGER
                                : bits <= Long.SIZE ? DataType.BIGINT : DataType.decimal(20, 0);
            }
            case null, default ->
                switch (node.type()) {
                    case BOOLEAN -> DataType.BOOLEAN;
                    case INT32 -> DataType.INTEGER;
                    case INT64 -> DataType.BIGINT;
                    case INT96 -> DataType.TIMESTAMP;
                    case FLOAT -> DataType.REAL;
                    case DOUBLE -> DataType.DOUBLE;
                    case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> DataType.VARBINARY;
                };
        };
    }

    private void appendInteger(long value) {
        if (type.kind() == TypeKind.DECIMAL) {
            appendDecimal(value >> 63, value);
            return;
        }
        long stored = switch (logical) {
            case LogicalType.TimeType time -> microseconds(value, time.unit());
            case LogicalType.TimestampType timestamp -> timestamp(value, timestamp.unit());
            case null, default -> value;
        };
        requireInRange(
                switch (type.kind()) {
                    case SMALLINT -> stored == (short) stored;
                    case INTEGER -> stored == (int) stored;
                    case DATE -> stored >= Calendar.MIN_DAY && stored <= Calendar.MAX_DAY;
                    case TIME -> stored >= 0 && stored <= Calendar.MICROS_PER_DAY;
                    default -> true;
                });
        ((Int64Vector) vector).append(stored);
    }

    /** DuckDB marks the infinities with the greatest long and its negation. */
    private long timestamp(long value, LogicalType.TimeUnit unit) {
        if (value == Long.MAX_VALUE || value <= -Long.MAX_VALUE) {
            return value < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        long micros = microseconds(value, unit);
        return Calendar.toTimestamp(Calendar.dayOf(micros), Calendar.timeOf(micros));
    }

    private long microseconds(long value, LogicalType.TimeUnit unit) {
        if (unit == LogicalType.TimeUnit.MILLIS) {
            requireInRange(Math.abs(value) < Long.MAX_VALUE / THOUSAND);
            return value * THOUSAND;
        } else if (unit == LogicalType.TimeUnit.MICROS) {
            return value;
        } else if (value % THOUSAND != 0 && !mayDropNanoseconds) {
            throw new SiltException(
                    ErrorCode.OUT_OF_RANGE,
                    "the value has digits below a microsecond: create the table first if they may be dropped");
        }
        return Math.floorDiv(value, THOUSAND);
    }

    private void appendDecimal(long high, long low) {
        requireInRange(Int128Math.fitsDigits(high, low, type.precision()));
        if (vector instanceof Int128Vector wide) {
            wide.append(high, low);
        } else {
            ((Int64Vector) vector).append(low);
        }
    }

    private void appendBinary(byte[] data, int start, int length) {
        switch (logical) {
            case LogicalType.DecimalType decimal
            when type.kind() == TypeKind.VARCHAR ->
                ((BytesVector) vector)
                        .append(new BigDecimal(new BigInteger(data, start, length), decimal.scale()).toPlainString());
            case LogicalType.DecimalType _ -> appendBigEndian(data, start, length);
            case LogicalType.UuidType _ -> {
                ByteBuffer words = ByteBuffer.wrap(data, start, length);
                ((Int128Vector) vector).append(words.getLong() ^ Long.MIN_VALUE, words.getLong());
            }
            case LogicalType.Float16Type _ ->
                ((Float64Vector) vector)
                        .append(Float.float16ToFloat(
                                littleEndian(data, start, length).getShort()));
            case LogicalType.IntervalType _ -> appendInterval(littleEndian(data, start, length));
            case null, default -> {
                if (node.type() == PhysicalType.INT96) {
                    ByteBuffer parts = littleEndian(data, start, length);
                    long micros = microseconds(parts.getLong(), LogicalType.TimeUnit.NANOS);
                    ((Int64Vector) vector).append(Calendar.toTimestamp(parts.getInt() - JULIAN_DAY_OF_EPOCH, micros));
                } else {
                    appendBytes(data, start, length);
                }
            }
        }
    }

    private void appendBigEndian(byte[] data, int start, int length) {
        long high = length > 0 && data[start] < 0 ? -1 : 0;
        long low = high;
        for (int at = start; at < start + length; at++) {
            requireInRange(high >> 55 == high >> 63);
            high = (high << Byte.SIZE) | (low >>> 56);
            low = (low << Byte.SIZE) | (data[at] & 0xFF);
        }
        appendDecimal(high, low);
    }

    private void appendInterval(ByteBuffer parts) {
        Interval interval =
                new Interval(parts.getInt(), parts.getInt(), Integer.toUnsignedLong(parts.getInt()) * THOUSAND);
        ((BytesVector) vector)
                .append(new ValueFormatter(DataType.INTERVAL, ValueFormatter.Style.POSTGRES)
                        .toString(Values.single(DataType.INTERVAL, interval), 0));
    }

    private void appendBytes(byte[] data, int start, int length) {
        if (type.kind() != TypeKind.VARBINARY && !Utf8.isValid(data, start, length)) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the text is not valid UTF-8");
        } else if (type.kind() == TypeKind.JSON && !Json.isValid(data, start, length)) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the text is not valid JSON");
        }
        ((BytesVector) vector).append(data, start, length);
    }

    private void requireInRange(boolean isInRange) {
        if (!isInRange) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "the value is out of range for " + type);
        }
    }

    private static ByteBuffer littleEndian(byte[] data, int start, int length) {
        return ByteBuffer.wrap(data, start, length).order(LITTLE_ENDIAN);
    }
}
