package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which casts exist, and their kernels. */
public final class Casts {
    private static final List<TypeKind> NUMBERS = List.of(
            TypeKind.SMALLINT, TypeKind.INTEGER, TypeKind.BIGINT, TypeKind.DECIMAL, TypeKind.REAL, TypeKind.DOUBLE);
    private static final List<TypeKind> MOMENTS = List.of(TypeKind.DATE, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ);

    private Casts() {}

    /** The least mode that allows the cast, or null if there is no such cast. */
    public static @Nullable CastMode requiredMode(TypeKind from, TypeKind to) {
        if (from == to || (from == TypeKind.TIME && to == TypeKind.INTERVAL)) {
            return CastMode.IMPLICIT;
        }
        for (List<TypeKind> ladder : List.of(NUMBERS, MOMENTS)) {
            if (ladder.contains(from) && ladder.contains(to)) {
                return ladder.indexOf(from) < ladder.indexOf(to) ? CastMode.IMPLICIT : CastMode.ASSIGNMENT;
            }
        }
        boolean hasTime = from == TypeKind.TIMESTAMP || from == TypeKind.TIMESTAMPTZ || from == TypeKind.INTERVAL;
        if (to == TypeKind.VARCHAR || (to == TypeKind.TIME && hasTime)) {
            return CastMode.ASSIGNMENT;
        }
        boolean explicit = from == TypeKind.VARCHAR
                || (from == TypeKind.JSON && (NUMBERS.contains(to) || to == TypeKind.BOOLEAN))
                || (from == TypeKind.BOOLEAN && isInteger(to))
                || (to == TypeKind.BOOLEAN && isInteger(from));
        return explicit ? CastMode.EXPLICIT : null;
    }

    /** Whether the cast leaves every stored value as it is. */
    public static boolean isIdentity(DataType from, DataType to) {
        if (isExact(from) && isExact(to)) {
            return from.layout() == to.layout()
                    && from.scale() == to.scale()
                    && from.integerDigits() <= to.integerDigits()
                    && (from.isInteger() || !to.isInteger() || from.integerDigits() < to.integerDigits());
        }
        return from.equals(to)
                || (from.kind() == to.kind() && to.precision() == DataType.UNSPECIFIED)
                || (from.kind() == TypeKind.REAL && to.kind() == TypeKind.DOUBLE)
                || (from.kind() == TypeKind.JSON && to.equals(DataType.VARCHAR));
    }

    public static boolean dependsOnZone(DataType from, DataType to) {
        return (from.kind() == TypeKind.TIMESTAMPTZ) != (to.kind() == TypeKind.TIMESTAMPTZ);
    }

    public static boolean isExact(DataType type) {
        return type.isInteger() || type.kind() == TypeKind.DECIMAL;
    }

    public static Kernel create(DataType from, DataType to, CastMode mode, EvaluationContext context) {
        if (requiredMode(from.kind(), to.kind()) == null) {
            throw new SiltException(ErrorCode.TYPE_MISMATCH, "cannot cast " + from + " to " + to);
        }
        if (isExact(from) && isExact(to)) {
            return new Rescale(from, to, context);
        }
        return RowKernels.create(function(from, to, mode, context), List.of(from), to, context);
    }

    private static RowFunction function(DataType from, DataType to, CastMode mode, EvaluationContext context) {
        if (to.kind() == TypeKind.VARCHAR) {
            return toText(from, to, mode, context);
        }
        if (from.layout() == Layout.BYTES) {
            return from.kind() == TypeKind.JSON ? fromJson(to) : fromText(to, context);
        }
        if (to.kind() == TypeKind.BOOLEAN || from.kind() == TypeKind.BOOLEAN) {
            return row -> row.setBoolean(row.getLong(0) != 0);
        }
        if (from.isNumeric()) {
            return isExact(from) ? exactToFloat(from, to) : fromFloat(from, to);
        }
        return temporal(from, to);
    }

    private static RowFunction toText(DataType from, DataType to, CastMode mode, EvaluationContext context) {
        ValueFormatter.Style style =
                from.kind() == TypeKind.BOOLEAN ? ValueFormatter.Style.ISO : ValueFormatter.Style.POSTGRES;
        ValueFormatter formatter = new ValueFormatter(from, style, context.zone());
        int limit = to.precision() == DataType.UNSPECIFIED ? Integer.MAX_VALUE : to.precision();
        return row -> {
            TextBuffer text = row.buffer();
            row.appendFormatted(text, 0, formatter);
            int cut = Utf8.skip(text.data(), 0, text.length(), limit);
            for (int at = cut; mode != CastMode.EXPLICIT && at < text.length(); at++) {
                if (text.data()[at] != ' ') {
                    throw new SiltException(ErrorCode.OUT_OF_RANGE, "the value is too long for " + to);
                }
            }
            row.setBytes(text.data(), 0, cut);
        };
    }

    private static RowFunction fromText(DataType to, EvaluationContext context) {
        ValueParser parser = new ValueParser(to, ValueParser.Mode.ROUND, context.zone());
        ValueVector parsed = ValueVector.create(to.layout(), 1);
        return row -> {
            parsed.reset(0);
            parser.parse(row.data(0), row.start(0), row.length(0), parsed);
            row.setFrom(parsed, 0);
        };
    }

    private static RowFunction fromJson(DataType to) {
        DataType parsedType = to.isInteger() ? DataType.decimal(19, 0) : to;
        ValueParser parser = new ValueParser(parsedType, ValueParser.Mode.ROUND);
        ValueVector parsed = ValueVector.create(parsedType.layout(), 1);
        return row -> {
            if (to.kind() == TypeKind.BOOLEAN
                    && !List.of("true", "false").contains(row.getString(0).strip())) {
                throw new SiltException(ErrorCode.INVALID_VALUE, "only JSON true and false can be cast to BOOLEAN");
            }
            parsed.reset(0);
            parser.parse(row.data(0), row.start(0), row.length(0), parsed);
            if (to.isInteger()) {
                row.setExact(Exact.high(parsed, 0), Exact.lows(parsed)[0]);
            } else {
                row.setFrom(parsed, 0);
            }
        };
    }

    private static RowFunction exactToFloat(DataType from, DataType to) {
        int scale = from.scale();
        if (to.kind() == TypeKind.REAL) {
            return row -> row.setDouble(row.getDecimal(0).floatValue());
        }
        if (from.isInteger()) {
            return row -> row.setDouble((double) row.getLong(0));
        }
        return row -> row.setDouble(Int128Math.toDouble(row.getHigh(0), row.getLong(0), scale));
    }

    private static RowFunction fromFloat(DataType from, DataType to) {
        if (to.layout() == Layout.FLOAT64) {
            return row -> {
                double value = row.getDouble(0);
                float single = (float) value;
                if ((Float.isInfinite(single) && Double.isFinite(value)) || (single == 0 && value != 0)) {
                    throw Exact.outOfRange(to, value);
                }
                row.setDouble(single);
            };
        }
        if (to.isInteger()) {
            return row -> {
                double rounded = Math.rint(row.getDouble(0));
                if (!(rounded >= -0x1p63 && rounded < 0x1p63)) {
                    throw Exact.outOfRange(to, rounded);
                }
                row.setExact((long) rounded);
            };
        }
        // PostgreSQL keeps only the digits that the binary type always holds.
        MathContext digits = new MathContext(from.kind() == TypeKind.REAL ? 6 : 15, RoundingMode.HALF_EVEN);
        return row -> {
            if (!Double.isFinite(row.getDouble(0))) {
                throw Exact.outOfRange(to, row.getDouble(0));
            }
            row.setDecimal(new BigDecimal(row.getDouble(0), digits));
        };
    }

    private static RowFunction temporal(DataType from, DataType to) {
        if (to.kind() == TypeKind.INTERVAL) {
            return from.kind() == TypeKind.TIME ? row -> row.setInterval(0, 0, row.getLong(0)) : row -> row.setFrom(0);
        }
        if (from.kind() == to.kind()) {
            return row -> row.setLong(Calendar.round(row.getLong(0), to));
        }
        boolean fromDate = from.kind() == TypeKind.DATE;
        boolean fromZoned = from.kind() == TypeKind.TIMESTAMPTZ;
        boolean mayBeInfinite = from.kind() != TypeKind.INTERVAL;
        return row -> {
            long value = row.getLong(0);
            long local = fromDate
                    ? Calendar.toTimestamp(value, 0)
                    : fromZoned ? row.clock().toLocal(value) : value;
            boolean infinite = mayBeInfinite && Calendar.isInfinite(local);
            if (to.kind() == TypeKind.DATE) {
                if (infinite) {
                    throw Exact.outOfRange(to, "an infinite timestamp");
                }
                row.setLong(Calendar.dayOf(local));
            } else if (to.kind() != TypeKind.TIME) {
                row.setLong(Calendar.round(
                        to.kind() == TypeKind.TIMESTAMP ? local : row.clock().toInstant(local), to));
            } else if (infinite) {
                row.setNull();
            } else {
                row.setLong(Calendar.round(Calendar.timeOf(local), to));
            }
        };
    }

    private static boolean isInteger(TypeKind kind) {
        return kind == TypeKind.SMALLINT || kind == TypeKind.INTEGER || kind == TypeKind.BIGINT;
    }
}
