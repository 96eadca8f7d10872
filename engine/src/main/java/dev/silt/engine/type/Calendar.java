package dev.silt.engine.type;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.time.Month;

/**
 * The proleptic Gregorian calendar on day and microsecond counts, without allocation. Years are astronomical: year 0 is
 * 1 BC. A <em>civil</em> value packs a year, a month and a day into one long.
 */
public final class Calendar {
    public static final long MICROS_PER_SECOND = 1_000_000;
    public static final long MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
    public static final long MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
    public static final long MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

    /** PostgreSQL's first and last dates. */
    public static final long MIN_DAY = toDays(-4713, 11, 24);

    public static final long MAX_DAY = toDays(5_874_897, 12, 31);

    /** The last day of a timestamp, which leaves a long some room for zone offsets. */
    public static final long MAX_TIMESTAMP_DAY = toDays(294_246, 12, 31);

    private static final int DAYS_PER_400_YEARS = 146_097;
    // Years are counted from March, so that a leap day comes last, and from far enough back never to be negative.
    private static final long ERAS_BACK = 20_000;
    private static final long DAYS_BEFORE_1970 = 719_468 + ERAS_BACK * DAYS_PER_400_YEARS;

    // The civil values of the days from 1950 on, since reading one is several times quicker than computing it.
    private static final long FIRST_LISTED_DAY = toDays(1950, 1, 1);
    private static final int[] LISTED = new int[1 << 16];

    static {
        for (int i = 0; i < LISTED.length; i++) {
            LISTED[i] = (int) computeCivil(FIRST_LISTED_DAY + i);
        }
    }

    private Calendar() {}

    public static long toDays(long year, int month, int day) {
        long years = year + ERAS_BACK * 400 - (month <= 2 ? 1 : 0);
        int monthsFromMarch = month <= 2 ? month + 9 : month - 3;
        long daysToYear = years * 365 + years / 4 - years / 100 + years / 400;
        return daysToYear + (153 * monthsFromMarch + 2) / 5 + day - 1 - DAYS_BEFORE_1970;
    }

    public static long toCivil(long days) {
        long index = days - FIRST_LISTED_DAY;
        return index >= 0 && index < LISTED.length ? LISTED[(int) index] : computeCivil(days);
    }

    private static long computeCivil(long days) {
        long quarterDays = 4 * (days + DAYS_BEFORE_1970) + 3;
        long century = quarterDays / DAYS_PER_400_YEARS;
        int ofCentury = (int) (quarterDays - century * DAYS_PER_400_YEARS) | 3;
        int dayOfYear = ofCentury % 1461 / 4;
        int monthsFromMarch = (5 * dayOfYear + 2) / 153;
        int day = dayOfYear - (153 * monthsFromMarch + 2) / 5 + 1;
        int nextYear = monthsFromMarch / 10;
        long year = 100 * century + ofCentury / 1461 + nextYear - ERAS_BACK * 400;
        return year << 9 | (long) (monthsFromMarch + 3 - 12 * nextYear) << 5 | day;
    }

    public static int year(long civil) {
        return (int) (civil >> 9);
    }

    public static int month(long civil) {
        return (int) (civil >> 5) & 15;
    }

    public static int day(long civil) {
        return (int) civil & 31;
    }

    public static int daysInMonth(long year, int month) {
        return Month.of(month).length(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    }

    /** From 1 for Monday to 7 for Sunday. */
    public static int isoDayOfWeek(long days) {
        return Math.floorMod(days + 3, 7) + 1;
    }

    public static long dayOf(long timestamp) {
        return Math.floorDiv(timestamp, MICROS_PER_DAY);
    }

    public static long timeOf(long timestamp) {
        return Math.floorMod(timestamp, MICROS_PER_DAY);
    }

    public static boolean isInfinite(long timestamp) {
        return timestamp == Long.MIN_VALUE || timestamp == Long.MAX_VALUE;
    }

    public static long checkDate(long days) {
        if (days < MIN_DAY || days > MAX_DAY) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "date out of range");
        }
        return days;
    }

    /** The timestamp some microseconds, of any number, after the start of a day. */
    public static long toTimestamp(long days, long micros) {
        long day = days + dayOf(micros);
        if (day < MIN_DAY || day > MAX_TIMESTAMP_DAY) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "timestamp out of range");
        }
        return day * MICROS_PER_DAY + timeOf(micros);
    }

    public static long addMicros(long timestamp, long micros) {
        return toTimestamp(dayOf(timestamp) + dayOf(micros), timeOf(timestamp) + timeOf(micros));
    }

    /** Rounds a time or a timestamp to the fractional digits that its type declares. */
    public static long round(long micros, DataType type) {
        if (type.precision() == DataType.UNSPECIFIED || type.precision() >= 6 || isInfinite(micros)) {
            return micros;
        }
        long unit = Int128Math.powerOfTen(6 - type.precision());
        // PostgreSQL rounds halves away from the start of 2000.
        long origin = type.kind() == TypeKind.TIME ? 0 : toDays(2000, 1, 1) * MICROS_PER_DAY;
        return Int128Math.divideRounding(micros - origin, unit) * unit + origin;
    }

    /** Moves a day by whole months, stopping at the end of a shorter month. */
    public static long addMonths(long days, long months) {
        long civil = toCivil(days);
        long total = year(civil) * 12L + month(civil) - 1 + months;
        long year = Math.clamp(Math.floorDiv(total, 12), -7_000_000, 7_000_000);
        int month = Math.floorMod(total, 12) + 1;
        return toDays(year, month, Math.min(day(civil), daysInMonth(year, month)));
    }
}
