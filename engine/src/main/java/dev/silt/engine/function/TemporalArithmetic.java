package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.DATE;
import static dev.silt.engine.type.DataType.DOUBLE;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.INTERVAL;
import static dev.silt.engine.type.DataType.TIME;
import static dev.silt.engine.type.DataType.TIMESTAMP;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Operation;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.ZoneClock;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operators on dates, times, timestamps and intervals. */
final class TemporalArithmetic {
    private static final int DAYS_PER_MONTH = 30;

    private TemporalArithmetic() {}

    static void register(FunctionLibrary library) {
        for (int sign : new int[] {1, -1}) {
            String operator = sign > 0 ? "+" : "-";
            library.add(operator, List.of(TIMESTAMP, INTERVAL), TIMESTAMP, row -> shift(row, sign, null));
            library.add(
                    operator,
                    List.of(TIMESTAMPTZ, INTERVAL),
                    TIMESTAMPTZ,
                    row -> shift(row, sign, row.clock()),
                    ScalarFunction.Trait.STABLE);
            library.define(
                    operator,
                    List.of(DATE, INTERVAL),
                    arguments -> FunctionLibrary.call(
                            operator, Coercion.implicit(arguments.get(0), TIMESTAMP), arguments.get(1)));
            library.add(
                    operator,
                    List.of(DATE, BIGINT),
                    DATE,
                    row -> row.setLong(Calendar.checkDate(
                            Math.addExact(row.getLong(0), Math.multiplyExact(row.getLong(1), sign)))));
            library.add(
                    operator,
                    List.of(TIME, INTERVAL),
                    TIME,
                    row -> row.setLong(Calendar.timeOf(row.getLong(0) + sign * Calendar.timeOf(row.getLong(1)))));
            library.add(operator, List.of(INTERVAL, INTERVAL), INTERVAL, row -> addIntervals(row, sign));
        }
        library.add(
                "+",
                List.of(DATE, TIME),
                TIMESTAMP,
                row -> row.setLong(Calendar.toTimestamp(row.getLong(0), row.getLong(1))));
        for (DataType type : List.of(TIMESTAMP, TIMESTAMPTZ, DATE, TIME)) {
            commute(library, "+", INTERVAL, type);
        }
        commute(library, "+", BIGINT, DATE);
        commute(library, "+", TIME, DATE);
        library.add("-", List.of(DATE, DATE), INTEGER, row -> row.setExact(row.getLong(0) - row.getLong(1)));
        library.add("-", List.of(TIME, TIME), INTERVAL, row -> row.setInterval(0, 0, row.getLong(0) - row.getLong(1)));
        library.add("-", List.of(TIMESTAMP, TIMESTAMP), INTERVAL, TemporalArithmetic::difference);
        library.add("-", List.of(TIMESTAMPTZ, TIMESTAMPTZ), INTERVAL, TemporalArithmetic::difference);
        library.define(
                "-",
                List.of(INTERVAL),
                arguments ->
                        FunctionLibrary.call("-", new Literal(INTERVAL, new Interval(0, 0, 0)), arguments.getFirst()));
        library.add("*", List.of(INTERVAL, DOUBLE), INTERVAL, row -> scale(row, false));
        library.add("/", List.of(INTERVAL, DOUBLE), INTERVAL, row -> scale(row, true));
        commute(library, "*", DOUBLE, INTERVAL);
        library.add("justify_hours", List.of(INTERVAL), INTERVAL, row -> justify(row, true, false));
        library.add("justify_days", List.of(INTERVAL), INTERVAL, row -> justify(row, false, true));
        library.add("justify_interval", List.of(INTERVAL), INTERVAL, row -> justify(row, true, true));
    }

    static long finite(long timestamp) {
        if (Calendar.isInfinite(timestamp)) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "the timestamp must be finite");
        }
        return timestamp;
    }

    private static void commute(FunctionLibrary library, String operator, DataType left, DataType right) {
        library.define(
                operator,
                List.of(left, right),
                arguments -> FunctionLibrary.call(operator, arguments.get(1), arguments.get(0)));
    }

    /** Months and then days move on the wall clock. The rest is elapsed time. */
    private static void shift(Row row, int sign, @Nullable ZoneClock clock) {
        long value = row.getLong(0);
        if (Calendar.isInfinite(value)) {
            row.setLong(value);
            return;
        }
        Interval interval = row.getInterval(1);
        value = moveDate(value, (long) sign * interval.months(), 0, clock);
        value = moveDate(value, 0, (long) sign * interval.days(), clock);
        row.setLong(Calendar.addMicros(value, Math.multiplyExact(interval.microseconds(), sign)));
    }

    private static long moveDate(long value, long months, long days, @Nullable ZoneClock clock) {
        if (months == 0 && days == 0) {
            return value;
        }
        long local = clock == null ? value : clock.toLocal(value);
        long day = months == 0 ? Calendar.dayOf(local) + days : Calendar.addMonths(Calendar.dayOf(local), months);
        long moved = Calendar.toTimestamp(day, Calendar.timeOf(local));
        return clock == null ? moved : clock.toInstant(moved);
    }

    private static void addIntervals(Row row, int sign) {
        Interval left = row.getInterval(0);
        Interval right = row.getInterval(1);
        row.setInterval(
                left.months() + (long) sign * right.months(),
                left.days() + (long) sign * right.days(),
                Math.addExact(left.microseconds(), Math.multiplyExact(right.microseconds(), sign)));
    }

    private static void difference(Row row) {
        long micros = Math.subtractExact(finite(row.getLong(0)), finite(row.getLong(1)));
        row.setInterval(0, micros / MICROS_PER_DAY, micros % MICROS_PER_DAY);
    }

    /** Fractions of months spill into days, and fractions of days into time, but nothing carries upward. */
    private static void scale(Row row, boolean divide) {
        Interval interval = row.getInterval(0);
        double factor = row.getDouble(1);
        if (divide && factor == 0) {
            throw Operation.divisionByZero();
        }
        double months = divide ? interval.months() / factor : interval.months() * factor;
        double days = divide ? interval.days() / factor : interval.days() * factor;
        double micros = divide ? (double) interval.microseconds() / factor : (double) interval.microseconds() * factor;
        double spilledDays = toMillionths(months % 1 * DAYS_PER_MONTH);
        double spilledSeconds = toMillionths((days % 1 + spilledDays % 1) * 86_400);
        double total = Math.rint(micros + spilledSeconds % 86_400 * MICROS_PER_SECOND);
        if (!(Math.abs(total) < 0x1p63 && Math.abs(days) < 0x1p31)) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "interval out of range");
        }
        row.setInterval(
                (long) months, (long) days + (long) spilledDays + (long) (spilledSeconds / 86_400), (long) total);
    }

    private static double toMillionths(double value) {
        return Math.rint(value * 1e6) / 1e6;
    }

    /** Carries hours into days or days into months, leaving the parts involved with one sign. */
    private static void justify(Row row, boolean hours, boolean wholeMonths) {
        Interval interval = row.getInterval(0);
        long micros = interval.microseconds();
        long days = interval.days() + (wholeMonths ? (long) interval.months() * DAYS_PER_MONTH : 0);
        if (hours) {
            days += micros / MICROS_PER_DAY;
            micros %= MICROS_PER_DAY;
            if (Long.signum(days) * Long.signum(micros) < 0) {
                micros += Long.signum(days) * MICROS_PER_DAY;
                days -= Long.signum(days);
            }
        }
        row.setInterval(
                wholeMonths ? days / DAYS_PER_MONTH : interval.months(),
                wholeMonths ? days % DAYS_PER_MONTH : days,
                micros);
    }
}
