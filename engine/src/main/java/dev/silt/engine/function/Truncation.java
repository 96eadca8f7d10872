package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static dev.silt.engine.type.DataType.INTERVAL;
import static dev.silt.engine.type.DataType.TIMESTAMP;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.ZoneClock;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TimeUnit;
import java.util.List;

/** {@code date_trunc} and {@code date_bin}. */
final class Truncation {
    private Truncation() {}

    static void register(FunctionLibrary library) {
        library.add(
                "date_trunc",
                List.of(VARCHAR, TIMESTAMP),
                TIMESTAMP,
                row -> row.setLong(truncate(unit(row), row.getLong(1))));
        library.add(
                "date_trunc",
                List.of(VARCHAR, TIMESTAMPTZ),
                TIMESTAMPTZ,
                row -> truncateInZone(row, row.clock()),
                ScalarFunction.Trait.STABLE);
        library.add(
                "date_trunc",
                List.of(VARCHAR, TIMESTAMPTZ, VARCHAR),
                TIMESTAMPTZ,
                row -> truncateInZone(row, TemporalFunctions.zone(row, 2)));
        library.add("date_trunc", List.of(VARCHAR, INTERVAL), INTERVAL, Truncation::truncateInterval);
        for (DataType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
            library.add("date_bin", List.of(INTERVAL, type, type), type, Truncation::bin);
        }
    }

    private static TimeUnit unit(Row row) {
        return row.parsed(0, TimeUnit.class, name -> {
            TimeUnit unit = TimeUnit.find(name);
            if (unit == null) {
                throw FunctionLibrary.invalid(
                        "unknown unit \"" + name + "\"; use one such as hour, day, week or month");
            }
            return unit;
        });
    }

    // The common units have a case each, since dividing by a constant is far quicker.
    private static long truncate(TimeUnit unit, long local) {
        if (Calendar.isInfinite(local)) {
            return local;
        }
        return switch (unit) {
            case MICROSECOND, MILLISECOND -> local - Math.floorMod(local, unit.micros());
            case SECOND -> local - Math.floorMod(local, MICROS_PER_SECOND);
            case MINUTE -> local - Math.floorMod(local, MICROS_PER_MINUTE);
            case HOUR -> local - Math.floorMod(local, MICROS_PER_HOUR);
            case DAY -> local - Calendar.timeOf(local);
            default -> Calendar.toTimestamp(firstDay(unit, Calendar.dayOf(local)), 0);
        };
    }

    private static long firstDay(TimeUnit unit, long days) {
        long civil = Calendar.toCivil(days);
        int year = Calendar.year(civil);
        return switch (unit) {
            case WEEK -> days - Calendar.isoDayOfWeek(days) + 1;
            case MONTH -> days - Calendar.day(civil) + 1;
            case QUARTER -> Calendar.toDays(year, (Calendar.month(civil) - 1) / 3 * 3 + 1, 1);
            case YEAR -> Calendar.toDays(year, 1, 1);
            case DECADE -> Calendar.toDays(year - Math.floorMod(year, 10), 1, 1);
            default -> Calendar.toDays(year - Math.floorMod(year - 1, unit.months() / 12), 1, 1);
        };
    }

    /** Below a day the offset stays as it was, which keeps the two halves of a repeated hour apart. */
    private static void truncateInZone(Row row, ZoneClock clock) {
        TimeUnit unit = unit(row);
        long instant = row.getLong(1);
        long local = clock.toLocal(instant);
        long truncated = truncate(unit, local);
        row.setLong(unit.micros() > 0 ? truncated - (local - instant) : clock.toInstant(truncated));
    }

    private static void truncateInterval(Row row) {
        TimeUnit unit = unit(row);
        Interval value = row.getInterval(1);
        if (unit == TimeUnit.WEEK) {
            throw FunctionLibrary.invalid("an INTERVAL cannot be truncated to weeks");
        }
        row.setInterval(
                value.months() - (unit.months() > 0 ? value.months() % unit.months() : 0),
                unit.months() > 0 ? 0 : value.days(),
                unit.micros() > 0 ? value.microseconds() - value.microseconds() % unit.micros() : 0);
    }

    private static void bin(Row row) {
        Interval stride = row.getInterval(0);
        long width = Math.addExact(Math.multiplyExact(MICROS_PER_DAY, stride.days()), stride.microseconds());
        if (stride.months() != 0 || width <= 0) {
            throw FunctionLibrary.invalid("date_bin needs a positive stride without months or years");
        }
        long value = row.getLong(1);
        if (Calendar.isInfinite(value)) {
            row.setLong(value);
            return;
        }
        long elapsed = Math.subtractExact(value, TemporalArithmetic.finite(row.getLong(2)));
        row.setLong(Calendar.addMicros(value, -Math.floorMod(elapsed, width)));
    }
}
