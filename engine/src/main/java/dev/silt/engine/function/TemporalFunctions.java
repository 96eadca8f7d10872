package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static dev.silt.engine.type.DataType.BOOLEAN;
import static dev.silt.engine.type.DataType.DATE;
import static dev.silt.engine.type.DataType.DOUBLE;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.INTERVAL;
import static dev.silt.engine.type.DataType.TIME;
import static dev.silt.engine.type.DataType.TIMESTAMP;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.ZoneClock;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Values;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The clock, time zones, ages, and the constructors of dates and times. */
final class TemporalFunctions {
    private static final ScalarFunction.Trait STABLE = ScalarFunction.Trait.STABLE;

    private TemporalFunctions() {}

    static void register(FunctionLibrary library) {
        registerClock(library);
        library.add(
                "timezone",
                List.of(VARCHAR, TIMESTAMPTZ),
                TIMESTAMP,
                row -> row.setLong(zone(row, 0).toLocal(row.getLong(1))));
        library.add(
                "timezone",
                List.of(VARCHAR, TIMESTAMP),
                TIMESTAMPTZ,
                row -> row.setLong(zone(row, 0).toInstant(row.getLong(1))));
        library.define(
                "timezone",
                List.of(INTERVAL, TIMESTAMPTZ),
                arguments -> FunctionLibrary.call(
                        "+", FunctionLibrary.call("timezone", Literal.of("UTC"), arguments.get(1)), arguments.get(0)));
        library.define(
                "timezone",
                List.of(INTERVAL, TIMESTAMP),
                arguments -> FunctionLibrary.call(
                        "timezone", Literal.of("UTC"), FunctionLibrary.call("-", arguments.get(1), arguments.get(0))));

        library.add("age", List.of(TIMESTAMP, TIMESTAMP), INTERVAL, TemporalFunctions::age);
        library.define(
                "age",
                List.of(TIMESTAMPTZ, TIMESTAMPTZ),
                arguments -> FunctionLibrary.call("age", local(arguments.get(0)), local(arguments.get(1))));
        for (DataType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
            library.define(
                    "age",
                    List.of(type),
                    arguments ->
                            FunctionLibrary.call("age", FunctionLibrary.call("current_date"), arguments.getFirst()));
            library.add(
                    "isfinite", List.of(type), BOOLEAN, row -> row.setBoolean(!Calendar.isInfinite(row.getLong(0))));
        }
        library.rule(
                "date",
                arguments ->
                        arguments.size() == 1 ? Coercion.cast(arguments.getFirst(), DATE, CastMode.EXPLICIT) : null);
        registerConstructors(library);
    }

    static ZoneClock zone(Row row, int argument) {
        return row.parsed(argument, ZoneClock.class, name -> new ZoneClock(ZoneClock.find(name)));
    }

    /** The timestamp on the session's wall clock. */
    static Expression local(Expression instant) {
        return Coercion.cast(instant, TIMESTAMP, CastMode.EXPLICIT);
    }

    /** The day of a date whose year is negative before Christ, or OUT_OF_RANGE. */
    static long toDays(long year, long month, long day) {
        long astronomical = year < 0 ? year + 1 : year;
        if (year == 0
                || Math.abs(year) > 6_000_000
                || month < 1
                || month > 12
                || day < 1
                || day > Calendar.daysInMonth(astronomical, (int) month)) {
            throw new SiltException(
                    ErrorCode.OUT_OF_RANGE, "there is no date %d-%02d-%02d".formatted(year, month, day));
        }
        return Calendar.checkDate(Calendar.toDays(astronomical, (int) month, (int) day));
    }

    private static void registerClock(FunctionLibrary library) {
        library.add(
                "now current_timestamp statement_timestamp transaction_timestamp",
                List.of(),
                TIMESTAMPTZ,
                row -> row.setLong(row.context().nowMicros()),
                STABLE);
        library.add(
                "clock_timestamp",
                List.of(),
                TIMESTAMPTZ,
                row -> row.setLong(Values.toMicros(Instant.now())),
                ScalarFunction.Trait.VOLATILE);
        Map.of("current_date", DATE, "localtimestamp", TIMESTAMP, "localtime current_time", TIME)
                .forEach((names, type) -> library.define(
                        names, List.of(), _ -> Coercion.cast(FunctionLibrary.call("now"), type, CastMode.EXPLICIT)));
    }

    private static void registerConstructors(FunctionLibrary library) {
        List<DataType> parts = List.of(INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE, VARCHAR);
        library.add(
                "make_date",
                parts.subList(0, 3),
                DATE,
                row -> row.setLong(toDays(row.getLong(0), row.getLong(1), row.getLong(2))));
        library.add("make_time", parts.subList(3, 6), TIME, row -> row.setLong(time(row, 0)));
        library.add("make_timestamp", parts.subList(0, 6), TIMESTAMP, row -> row.setLong(timestamp(row)));
        library.addOptional(
                "make_timestamptz",
                6,
                parts,
                TIMESTAMPTZ,
                row -> row.setLong((row.argumentCount() == 7 ? zone(row, 6) : row.clock()).toInstant(timestamp(row))),
                STABLE);
        library.addOptional(
                "make_interval",
                0,
                List.of(INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE),
                INTERVAL,
                TemporalFunctions::interval);
        library.add("to_timestamp", List.of(DOUBLE), TIMESTAMPTZ, row -> {
            double seconds = row.getDouble(0);
            row.setLong(Double.isInfinite(seconds) ? (long) seconds : Calendar.toTimestamp(0, toMicros(seconds)));
        });
    }

    private static long timestamp(Row row) {
        return Calendar.toTimestamp(toDays(row.getLong(0), row.getLong(1), row.getLong(2)), time(row, 3));
    }

    private static long time(Row row, int first) {
        long hour = row.getLong(first);
        long minute = row.getLong(first + 1);
        double second = row.getDouble(first + 2);
        long time = hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + toMicros(second);
        if (hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 || second > 60 || time > MICROS_PER_DAY) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "there is no time " + hour + ":" + minute + ":" + second);
        }
        return time;
    }

    private static void interval(Row row) {
        long micros = Math.addExact(optional(row, 4) * MICROS_PER_HOUR, optional(row, 5) * MICROS_PER_MINUTE);
        row.setInterval(
                optional(row, 0) * 12 + optional(row, 1),
                optional(row, 2) * 7 + optional(row, 3),
                Math.addExact(micros, row.argumentCount() == 7 ? toMicros(row.getDouble(6)) : 0));
    }

    private static long optional(Row row, int argument) {
        return argument < row.argumentCount() ? row.getLong(argument) : 0;
    }

    private static long toMicros(double seconds) {
        if (!(Math.abs(seconds) < 9.223e12)) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, seconds + " seconds is out of range");
        }
        return ((long) seconds) * MICROS_PER_SECOND + (long) Math.rint(seconds % 1 * MICROS_PER_SECOND);
    }

    /** Subtracts field by field. A borrowed month has the length of the earlier timestamp's. */
    private static void age(Row row) {
        long later = Math.max(TemporalArithmetic.finite(row.getLong(0)), TemporalArithmetic.finite(row.getLong(1)));
        long earlier = Math.min(row.getLong(0), row.getLong(1));
        long end = Calendar.toCivil(Calendar.dayOf(later));
        long start = Calendar.toCivil(Calendar.dayOf(earlier));
        long micros = Calendar.timeOf(later) - Calendar.timeOf(earlier);
        long days = Calendar.day(end) - Calendar.day(start) + Calendar.dayOf(micros);
        long months = (Calendar.year(end) - Calendar.year(start)) * 12L + Calendar.month(end) - Calendar.month(start);
        if (days < 0) {
            days += Calendar.daysInMonth(Calendar.year(start), Calendar.month(start));
            months--;
        }
        int sign = later == row.getLong(0) ? 1 : -1;
        row.setInterval(sign * months, sign * days, sign * Calendar.timeOf(micros));
    }
}
