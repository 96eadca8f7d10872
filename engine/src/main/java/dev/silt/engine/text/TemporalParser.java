package dev.silt.engine.text;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.Int128Math;
import java.time.Month;
import java.time.ZoneId;
import java.util.Locale;

/** Reads dates, times and timestamps: ISO 8601, and PostgreSQL's common forms with the month before the day. */
final class TemporalParser {
    private final TextCursor text;
    private final boolean exact;
    private final ZoneClock sessionClock;
    private ZoneClock namedClock;
    private String zoneName = "";

    private long year;
    private int month;
    private int day;
    private long time;
    private long offset;
    private boolean hasOffset;
    private boolean hasZoneName;

    TemporalParser(TextCursor text, boolean exact, ZoneId zone) {
        this.text = text;
        this.exact = exact;
        sessionClock = new ZoneClock(zone);
        namedClock = sessionClock;
    }

    long date() {
        long days = dateAndTime();
        if (exact && time != 0) {
            throw text.error(ErrorCode.INVALID_VALUE, "has a time of day, which a DATE does not hold");
        }
        if (days < Calendar.MIN_DAY || days > Calendar.MAX_DAY) {
            throw text.outOfRange();
        }
        return days;
    }

    long time() {
        if (text.end - text.at > 10 && text.data[text.at + 4] == '-' && !exact) {
            dateAndTime();
        } else {
            year = 0;
            readTime();
            readSuffixes();
            if (exact && (hasZoneName || offset != 0)) {
                throw text.error(ErrorCode.INVALID_VALUE, "has a time zone, which a TIME does not hold");
            }
        }
        return time;
    }

    /** A cast to TIMESTAMP ignores a zone, as in PostgreSQL. The exact mode keeps the instant, as a time in UTC. */
    long timestamp(boolean zoned) {
        if (text.end - text.at <= 9) {
            int start = text.at;
            boolean minus = text.acceptSign();
            if (text.accept("infinity") && text.atEnd()) {
                return minus ? Long.MIN_VALUE : Long.MAX_VALUE;
            }
            text.at = start;
        }
        long days = dateAndTime();
        if (days < Calendar.MIN_DAY || days + time / MICROS_PER_DAY > Calendar.MAX_TIMESTAMP_DAY) {
            throw text.outOfRange();
        }
        long local = days * MICROS_PER_DAY + time;
        if (!zoned && !exact) {
            return local;
        }
        if (hasZoneName) {
            return namedClock.toInstant(local);
        }
        return hasOffset || !zoned ? local - offset : sessionClock.toInstant(local);
    }

    private long dateAndTime() {
        time = 0;
        if (text.accept("epoch")) {
            text.require(text.atEnd());
            readSuffixes();
            hasOffset = true;
            return 0;
        }
        readDate();
        if (!text.atEnd()) {
            boolean separated = text.accept('T') || text.accept('t');
            text.accept(',');
            text.skipSpaces();
            if (separated || text.atDigit()) {
                readTime();
            }
        }
        readSuffixes();
        if (month < 1 || month > 12 || day < 1 || (day > 28 && day > Calendar.daysInMonth(year, month))) {
            throw text.outOfRange();
        }
        return Calendar.toDays(Math.clamp(year, -7_000_000, 7_000_000), month, day);
    }

    private void readDate() {
        if (text.atLetter()) {
            month = monthName();
            skipSeparator();
            day = text.number(2);
            skipSeparator();
            year = fullYear();
            return;
        }
        boolean minus = text.acceptSign();
        int start = text.at;
        int first = text.number(9);
        int digits = text.at - start;
        if (digits == 8 && !minus && text.peek() != '-') {
            year = first / 10_000;
            month = first / 100 % 100;
            day = first % 100;
            return;
        }
        skipSeparator();
        boolean named = text.atLetter();
        int second = named ? monthName() : text.number(2);
        skipSeparator();
        if (digits > 2) {
            year = minus ? -first : first;
            month = second;
            day = text.number(2);
            text.require(!text.atDigit() && (first != 0 || exact));
        } else {
            // Loaded data may well have the day first, and a guess would store wrong dates.
            text.require(!minus && (named || !exact));
            month = named ? second : first;
            day = named ? first : second;
            year = fullYear();
        }
    }

    private int fullYear() {
        int start = text.at;
        int written = text.number(7);
        return text.at - start > 2 ? written : written + (written < 70 ? 2000 : 1900);
    }

    private void skipSeparator() {
        int start = text.at;
        if (!text.accept('-') && !text.accept('/') && !text.accept('.')) {
            text.accept(',');
            text.skipSpaces();
        }
        text.require(text.at > start);
    }

    private int monthName() {
        String word = text.word().toUpperCase(Locale.ROOT);
        for (Month candidate : Month.values()) {
            if (word.length() >= 3 && candidate.name().startsWith(word)) {
                return candidate.getValue();
            }
        }
        throw text.invalid();
    }

    private void readTime() {
        int hour = text.number(2);
        boolean colons = text.accept(':');
        int minute = text.number(2);
        int second = (colons ? text.accept(':') : text.atDigit()) ? text.number(2) : 0;
        long micros = text.accept('.') ? fraction() : 0;
        text.skipSpaces();
        if (text.atLetter()) {
            int start = text.at;
            boolean afternoon = text.accept("pm");
            if ((afternoon || text.accept("am")) && !text.atLetter()) {
                text.require(hour <= 12);
                hour = hour % 12 + (afternoon ? 12 : 0);
            } else {
                text.at = start;
            }
        }
        time = hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + second * MICROS_PER_SECOND + micros;
        if (minute > 59 || second > 60 || time > MICROS_PER_DAY) {
            throw text.outOfRange();
        }
    }

    private long fraction() {
        int start = text.at;
        long micros = text.number(6) * Int128Math.powerOfTen(6 - (text.at - start));
        if (text.atDigit()) {
            int next = text.number(1);
            boolean more = false;
            while (text.atDigit()) {
                more |= text.number(1) != 0;
            }
            boolean up = next > 5 || (next == 5 && (more || micros % 2 == 1));
            micros += up && !exact ? 1 : 0;
        }
        return micros;
    }

    /** Reads a zone and an era, in either order. */
    private void readSuffixes() {
        offset = 0;
        hasOffset = false;
        hasZoneName = false;
        while (!text.atEnd()) {
            text.skipSpaces();
            int start = text.at;
            if (text.peek() == '+' || text.peek() == '-') {
                text.require(!hasOffset && !hasZoneName);
                readOffset();
                continue;
            }
            text.require(text.atLetter());
            if (text.accept('Z') && text.atEnd() && !hasOffset && !hasZoneName) {
                hasOffset = true;
                return;
            }
            while (!text.atEnd() && text.peek() != ' ') {
                text.at++;
            }
            readName(new String(text.data, start, text.at - start, UTF_8));
        }
    }

    private void readName(String name) {
        if (name.equalsIgnoreCase("bc")) {
            text.require(year > 0);
            year = 1 - year;
        } else if (!name.equalsIgnoreCase("ad")) {
            text.require(!hasOffset && !hasZoneName);
            if (!name.equals(zoneName)) {
                namedClock = new ZoneClock(ZoneClock.find(name));
                zoneName = name;
            }
            hasZoneName = true;
        }
    }

    private void readOffset() {
        boolean minus = text.acceptSign();
        int hours = text.number(2);
        int minutes = text.accept(':') || text.atDigit() ? text.number(2) : 0;
        int seconds = text.accept(':') ? text.number(2) : 0;
        if (hours > 18 || minutes > 59 || seconds > 59) {
            throw text.outOfRange();
        }
        offset = (hours * 3600 + minutes * 60 + seconds) * (minus ? -MICROS_PER_SECOND : MICROS_PER_SECOND);
        hasOffset = true;
    }
}
