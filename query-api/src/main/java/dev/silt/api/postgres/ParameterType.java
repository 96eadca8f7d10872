package dev.silt.api.postgres;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.PostgresType;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The type of a parameter, which reads its values. An array may stand in ANY and ALL. */
record ParameterType(PostgresType element, boolean array) {
    private static final int UNKNOWN_OID = 705;
    private static final int JSONB_VERSION = 1;

    /** Null if the client leaves the type to us. */
    static @Nullable ParameterType declared(int oid) {
        if (oid == 0 || oid == UNKNOWN_OID) {
            return null;
        }
        PostgresType single = PostgresType.find(oid);
        PostgresType element = single == null ? PostgresType.findElement(oid) : single;
        if (element == null) {
            throw new SiltException(
                    ErrorCode.UNKNOWN_TYPE, "there is no type with the OID %d; send the value as text".formatted(oid));
        }
        return new ParameterType(element, single == null);
    }

    static ParameterType inferred(DataType type) {
        boolean array = ArrayText.isArray(type);
        TypeKind kind = array ? ArrayText.element(type) : type.kind();
        return new ParameterType(
                kind == TypeKind.DECIMAL ? PostgresType.NUMERIC : PostgresType.of(DataType.of(kind)), array);
    }

    int oid() {
        return array ? element.arrayOid() : element.oid();
    }

    DataType type() {
        return array ? ArrayText.of(element.type().kind()) : element.type();
    }

    Expression.Literal read(byte @Nullable [] value, boolean binary, ZoneId zone) {
        if (value == null) {
            return new Expression.Literal(type(), null);
        } else if (!binary) {
            return parse(Message.decode(value, 0, value.length), zone);
        }
        try {
            Message fields = new Message('B', value);
            return array ? new Expression.Literal(type(), readArray(fields, zone)) : readBinary(value, fields, zone);
        } catch (ProtocolException malformed) {
            throw malformed.sqlState().equals(SqlState.PROTOCOL_VIOLATION) ? invalidBinary() : malformed;
        }
    }

    private Expression.Literal parse(String text, ZoneId zone) {
        if (array || element.type().kind() == TypeKind.VARCHAR) {
            return new Expression.Literal(type(), text);
        } else if (element == PostgresType.NUMERIC) {
            return (Expression.Literal) Coercion.adopt(new Expression.Untyped(text), type());
        }
        ValueVector parsed = ValueVector.create(type().layout(), 1);
        new ValueParser(type(), ValueParser.Mode.ROUND, zone).parse(text, parsed);
        return Expression.Literal.read(type(), parsed, 0);
    }

    private Expression.Literal readBinary(byte[] value, Message fields, ZoneId zone) {
        if (element == PostgresType.BYTEA) {
            return new Expression.Literal(type(), value);
        } else if (type().layout() == Layout.BYTES) {
            int start = element == PostgresType.JSONB ? 1 : 0;
            if (start > 0 && fields.character() != JSONB_VERSION) {
                throw invalidBinary();
            }
            return parse(Message.decode(value, start, value.length - start), zone);
        }
        Expression.Literal literal = switch (element) {
            case NUMERIC -> parse(BinaryNumeric.read(fields), zone);
            case FLOAT4 -> new Expression.Literal(type(), Float.intBitsToFloat(fields.int32()));
            case FLOAT8 -> new Expression.Literal(type(), Double.longBitsToDouble(fields.int64()));
            case UUID -> new Expression.Literal(type(), new UUID(fields.int64(), fields.int64()));
            case INTERVAL -> {
                long micros = fields.int64();
                int days = fields.int32();
                yield new Expression.Literal(type(), new Interval(fields.int32(), days, micros));
            }
            default -> {
                Int64Vector stored = new Int64Vector(1);
                stored.append(readLong(fields));
                yield Expression.Literal.read(type(), stored, 0);
            }
        };
        fields.end();
        return literal;
    }

    private long readLong(Message fields) {
        return switch (element) {
            case BOOL -> fields.character() == 0 ? 0 : 1;
            case INT2 -> fields.int16();
            case INT4 -> fields.int32();
            case OID -> Integer.toUnsignedLong(fields.int32());
            case DATE -> Calendar.checkDate(fields.int32() + RowEncoder.EPOCH_DAYS);
            case TIME -> {
                long micros = fields.int64();
                if (micros < 0 || micros > Calendar.MICROS_PER_DAY) {
                    throw new SiltException(ErrorCode.OUT_OF_RANGE, "time out of range");
                }
                yield micros;
            }
            case TIMESTAMP, TIMESTAMPTZ -> {
                long micros = fields.int64();
                yield Calendar.isInfinite(micros) ? micros : Calendar.toTimestamp(RowEncoder.EPOCH_DAYS, micros);
            }
            default -> fields.int64();
        };
    }

    /** The number of dimensions, a flag for NULLs, the elements' type, each dimension's bounds, and the elements. */
    private String readArray(Message fields, ZoneId zone) {
        int dimensions = fields.int32();
        fields.int32();
        if (fields.int32() != element.oid() || dimensions < 0) {
            throw invalidBinary();
        }
        int count = dimensions == 0 ? 0 : fields.int32();
        if (dimensions > 1 || (dimensions == 1 && fields.int32() != 1 && count > 0)) {
            throw new SiltException(ErrorCode.UNSUPPORTED, "an array must have one dimension, counted from 1");
        }
        ParameterType single = new ParameterType(element, false);
        List<@Nullable String> elements = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            Expression.Literal value = single.read(fields.value(), true, zone);
            ValueFormatter formatter = new ValueFormatter(value.type(), ValueFormatter.Style.POSTGRES);
            elements.add(value.isNull() ? null : formatter.toString(value.toVector(), 0));
        }
        fields.end();
        return ArrayText.print(elements);
    }

    private ProtocolException invalidBinary() {
        return new ProtocolException(
                SqlState.INVALID_BINARY,
                "a parameter is not in the binary form of " + element.catalogName() + (array ? "[]" : ""));
    }
}
