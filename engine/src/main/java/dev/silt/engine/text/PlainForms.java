package dev.silt.engine.text;

import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.Int128Math;

/** The fast paths for the forms in which programs write values. They give {@link #OTHER} for anything else. */
final class PlainForms {
    static final long OTHER = Long.MIN_VALUE;

    private PlainForms() {}

    /** The unscaled value of up to 18 digits that need no rounding and fit the precision, which is at most 18. */
    static long number(byte[] data, int offset, int length, int precision, int scale) {
        int end = offset + length;
        int start = length > 0 && data[offset] == '-' ? offset + 1 : offset;
        int at = start;
        long value = 0;
        for (int digit; at < end && (digit = (data[at] - '0') & 0xFF) <= 9; at++) {
            value = value * 10 + digit;
        }
        int decimals = at < end ? end - at - 1 : 0;
        if (at == start || at - start > precision - scale || decimals > scale) {
            return OTHER;
        }
        if (at < end && (data[at] != '.' || decimals == 0)) {
            return OTHER;
        }
        for (at++; at < end; at++) {
            int digit = (data[at] - '0') & 0xFF;
            if (digit > 9) {
                return OTHER;
            }
            value = value * 10 + digit;
        }
        value *= Int128Math.powerOfTen(scale - decimals);
        return start == offset ? value : -value;
    }

    /** The day of a valid {@code YYYY-MM-DD} in the ten bytes at {@code at}. */
    static long date(byte[] data, int at) {
        int century = twoDigits(data, at);
        int ofCentury = twoDigits(data, at + 2);
        int month = twoDigits(data, at + 5);
        int day = twoDigits(data, at + 8);
        int year = century * 100 + ofCentury;
        boolean valid = data[at + 4] == '-'
                && data[at + 7] == '-'
                && (century | ofCentury | (year - 1) | (month - 1) | (12 - month) | (day - 1)) >= 0
                && (day <= 28 || day <= Calendar.daysInMonth(year, month));
        return valid ? Calendar.toDays(year, month, day) : OTHER;
    }

    /** A date, {@code T} or a space, {@code HH:MM:SS}, and up to six more digits, ending at {@code end}. */
    static long timestamp(byte[] data, int at, int end) {
        int length = end - at;
        if (length < 19 || length == 20 || length > 26 || data[at + 13] != ':' || data[at + 16] != ':') {
            return OTHER;
        }
        long days = data[at + 10] == 'T' || data[at + 10] == ' ' ? date(data, at) : OTHER;
        int hour = twoDigits(data, at + 11);
        int minute = twoDigits(data, at + 14);
        long micros = length == 19 || data[at + 19] == '.' ? number(data, at + 17, length - 17, 8, 6) : OTHER;
        if (days == OTHER
                || (hour | (23 - hour) | minute | (59 - minute) | twoDigits(data, at + 17)) < 0
                || micros < 0
                || micros >= Calendar.MICROS_PER_MINUTE) {
            return OTHER;
        }
        return days * Calendar.MICROS_PER_DAY + (hour * 60L + minute) * Calendar.MICROS_PER_MINUTE + micros;
    }

    private static int twoDigits(byte[] data, int at) {
        int tens = data[at] - '0';
        int ones = data[at + 1] - '0';
        return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : tens * 10 + ones;
    }
}
