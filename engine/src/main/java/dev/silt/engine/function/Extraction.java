package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static dev.silt.engine.type.DataType.DATE;
import static dev.silt.engine.type.DataType.DOUBLE;
import static dev.silt.engine.type.DataType.INTERVAL;
import static dev.silt.engine.type.DataType.TIME;
import static dev.silt.engine.type.DataType.TIMESTAMP;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TimeUnit;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import java.util.Locale;

/** {@code extract} and {@code date_part}. */
final class Extraction {
    /** The fields up to HOUR are those of a time of day. */
    enum Field {
        MICROSECOND,
        MILLISECOND,
        SECOND,
        MINUTE,
        HOUR,
        DAY,
        WEEK,
        MONTH,
        QUARTER,
        YEAR,
        DECADE,
        CENTURY,
        MILLENNIUM,
        DOW,
        ISODOW,
        DOY,
        ISOYEAR,
        JULIAN,
        EPOCH,
        TIMEZONE,
        TIMEZONE_HOUR,
        TIMEZONE_MINUTE;

        static Field named(String name) {
            TimeUnit unit = TimeUnit.find(name);
            try {
                return valueOf(unit == null ? name.toUpperCase(Locale.ROOT) : unit.name());
            } catch (IllegalArgumentException unknown) {
                throw FunctionLibrary.invalid(
                        "unknown field \"" + name + "\"; use one such as year, day, hour, dow or epoch");
            }
        }

        int scale(TypeKind source) {
            return this == MILLISECOND ? 3 : this == SECOND || (this == EPOCH && source != TypeKind.DATE) ? 6 : 0;
        }
    }

    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    private Extraction() {}

    static void register(FunctionLibrary library) {
        ScalarFunction ofDate = new ScalarFunction("extract", RowKernels.of(Extraction::fromDate));
        ScalarFunction ofOther = new ScalarFunction("extract", RowKernels.of(Extraction::fromOther));
        ScalarFunction ofInstant =
                new ScalarFunction("extract", RowKernels.of(Extraction::fromOther), ScalarFunction.Trait.STABLE);
        for (DataType type : List.of(DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL)) {
            ScalarFunction function = type.equals(DATE) ? ofDate : type.equals(TIMESTAMPTZ) ? ofInstant : ofOther;
            library.define(
                    "extract",
                    List.of(VARCHAR, type),
                    arguments -> new Call(function, arguments, resultType(arguments)));
            library.define("date_part", List.of(VARCHAR, type), arguments -> {
                // Unlike extract, it gives a date a time of day.
                Expression source =
                        type.equals(DATE) ? Coercion.implicit(arguments.get(1), TIMESTAMP) : arguments.get(1);
                return Coercion.implicit(FunctionLibrary.call("extract", arguments.get(0), source), DOUBLE);
            });
        }
    }

    /** A field of a day, which is not one of a time or a zone. Years before Christ are negative, with no year 0. */
    static long ofDay(Field field, long days) {
        long thursday = days - Calendar.isoDayOfWeek(days) + 4;
        long civil = Calendar.toCivil(field == Field.WEEK || field == Field.ISOYEAR ? thursday : days);
        int year = Calendar.year(civil);
        return switch (field) {
            case DAY -> Calendar.day(civil);
            case MONTH -> Calendar.month(civil);
            case QUARTER -> (Calendar.month(civil) + 2) / 3;
            case YEAR, ISOYEAR -> skipZero(year);
            case DECADE -> Math.floorDiv(year, 10);
            case CENTURY -> skipZero(Math.ceilDiv(year, 100));
            case MILLENNIUM -> skipZero(Math.ceilDiv(year, 1000));
            case WEEK -> (thursday - Calendar.toDays(year, 1, 1)) / 7 + 1;
            case DOW -> Calendar.isoDayOfWeek(days) % 7;
            case ISODOW -> Calendar.isoDayOfWeek(days);
            case DOY -> days - Calendar.toDays(year, 1, 1) + 1;
            case JULIAN -> days + JULIAN_DAY_OF_1970;
            default -> throw missing(field, TypeKind.DATE);
        };
    }

    private static DataType resultType(List<Expression> arguments) {
        if (!(ConstantFolder.fold(arguments.get(0)) instanceof Literal(DataType _, String name))) {
            return DataType.decimal(24, 6);
        }
        Field field = Field.named(name);
        int scale = field.scale(arguments.get(1).type().kind());
        return field == Field.EPOCH && scale > 0
                ? DataType.decimal(24, 6)
                : DataType.decimal(field == Field.EPOCH ? 15 : 10 + scale, scale);
    }

    private static void fromDate(Row row) {
        Field field = row.parsed(0, Field.class, Field::named);
        long days = row.getLong(1);
        if (field == Field.YEAR) {
            set(row, field, skipZero(Calendar.year(Calendar.toCivil(days))));
        } else {
            set(row, field, field == Field.EPOCH ? days * 86_400 : ofDay(field, days));
        }
    }

    private static void fromOther(Row row) {
        Field field = row.parsed(0, Field.class, Field::named);
        TypeKind kind = row.type(1).kind();
        long value = row.getLong(1);
        if (kind == TypeKind.INTERVAL) {
            fromInterval(row, field, row.getInterval(1));
        } else if (Calendar.isInfinite(value)) {
            row.setNull();
        } else if (field == Field.EPOCH) {
            set(row, field, value);
        } else {
            set(
                    row,
                    field,
                    ofTimestamp(
                            field,
                            kind,
                            value,
                            kind == TypeKind.TIMESTAMPTZ ? row.clock().offsetAt(value) : 0));
        }
    }

    private static long ofTimestamp(Field field, TypeKind kind, long value, long offset) {
        if (field.compareTo(Field.HOUR) <= 0) {
            return ofTime(field, kind == TypeKind.TIME ? value : Calendar.timeOf(value + offset));
        }
        if (field.compareTo(Field.TIMEZONE) >= 0 && kind == TypeKind.TIMESTAMPTZ) {
            return field == Field.TIMEZONE
                    ? offset / MICROS_PER_SECOND
                    : ofTime(field == Field.TIMEZONE_HOUR ? Field.HOUR : Field.MINUTE, offset);
        }
        if (kind == TypeKind.TIME || field.compareTo(Field.JULIAN) >= 0) {
            throw missing(field, kind);
        }
        return ofDay(field, Calendar.dayOf(value + offset));
    }

    // Seconds and their parts differ only in scale.
    private static long ofTime(Field field, long micros) {
        return switch (field) {
            case HOUR -> micros / MICROS_PER_HOUR;
            case MINUTE -> micros / MICROS_PER_MINUTE % 60;
            default -> micros % MICROS_PER_MINUTE;
        };
    }

    private static void fromInterval(Row row, Field field, Interval interval) {
        int months = interval.months();
        if (field == Field.EPOCH) {
            // A year has 365.25 days, and a month 30.
            long quarterDays = months / 12 * 1461L + months % 12 * 120L + interval.days() * 4L;
            long low = quarterDays * (MICROS_PER_DAY / 4);
            long micros = interval.microseconds();
            row.setExact(
                    Int128Math.addHigh(Math.multiplyHigh(quarterDays, MICROS_PER_DAY / 4), low, micros >> 63, micros),
                    low + micros);
            return;
        }
        long value = switch (field) {
            case MICROSECOND, MILLISECOND, SECOND, MINUTE, HOUR -> ofTime(field, interval.microseconds());
            case DAY -> interval.days();
            case MONTH -> months % 12;
            case QUARTER -> months % 12 / 3 + 1;
            case YEAR, DECADE, CENTURY, MILLENNIUM ->
                months / TimeUnit.valueOf(field.name()).months();
            default -> throw missing(field, TypeKind.INTERVAL);
        };
        set(row, field, value);
    }

    private static void set(Row row, Field field, long unscaled) {
        if (row.resultType().precision() <= DataType.MAX_INT64_DECIMAL_DIGITS) {
            row.setLong(unscaled);
        } else {
            long factor = Int128Math.powerOfTen(6 - field.scale(row.type(1).kind()));
            row.setExact(Math.multiplyHigh(unscaled, factor), unscaled * factor);
        }
    }

    private static long skipZero(long number) {
        return number > 0 ? number : number - 1;
    }

    private static SiltException missing(Field field, TypeKind kind) {
        return FunctionLibrary.invalid(kind + " has no field " + field.name().toLowerCase(Locale.ROOT));
    }
}
