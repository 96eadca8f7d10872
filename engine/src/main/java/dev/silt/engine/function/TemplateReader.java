package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.ZoneClock;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.Int128Math;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.List;
import java.util.stream.Stream;

/** Reads one text by a template, for {@code to_date} and {@code to_timestamp}. Missing fields take their least value. */
final class TemplateReader {
    private final String text;
    private int at;
    private long year = -1;
    private long month = 1;
    private long day = 1;
    private long dayOfYear;
    private long hour;
    private long micros;
    private boolean twelveHour;
    private boolean afternoon;
    private boolean beforeChrist;
    private int offsetSign;
    private long offset;

    TemplateReader(TemporalTemplate template, String text) {
        this.text = text;
        List<TemporalTemplate.Item> items = template.items();
        for (int i = 0; i < items.size() && at < text.length(); i++) {
            TemporalTemplate.Item item = items.get(i);
            if (item.code() == TemporalTemplate.Code.TEXT) {
                skip(item.text());
                continue;
            }
            while (text.startsWith(" ", at)) {
                at++;
            }
            if (item.code().digits() == 0) {
                readWord(item);
            } else {
                // A number has a fixed width only when another follows it at once.
                boolean fixed = i + 1 < items.size()
                        && items.get(i + 1).code().digits() > 0
                        && item.suffix().isEmpty();
                readNumber(item, fixed ? item.code().digits() : 9);
            }
        }
    }

    long days() {
        long signedYear = beforeChrist ? -year : year;
        if (dayOfYear == 0) {
            return TemporalFunctions.toDays(signedYear, month, day);
        }
        long days = TemporalFunctions.toDays(signedYear, 1, 1) + dayOfYear - 1;
        checkRange(days <= TemporalFunctions.toDays(signedYear, 12, 31));
        return days;
    }

    long instant(ZoneClock clock) {
        checkRange(twelveHour ? hour >= 1 && hour <= 12 : hour < 24);
        long hours = twelveHour ? hour % 12 + (afternoon ? 12 : 0) : hour;
        long local = Calendar.toTimestamp(days(), hours * MICROS_PER_HOUR + micros);
        return offsetSign == 0 ? clock.toInstant(local) : local - offsetSign * offset;
    }

    /** A separator in the template passes over one in the text, if there is one. A letter passes over anything. */
    private void skip(String plain) {
        for (int i = 0; i < plain.length() && at < text.length(); i++) {
            at += Character.isLetterOrDigit(plain.charAt(i)) || !Character.isLetterOrDigit(text.charAt(at)) ? 1 : 0;
        }
    }

    private void readNumber(TemporalTemplate.Item item, int maxDigits) {
        int start = at;
        long value = digits(item, maxDigits);
        int length = at - start;
        at += item.suffix().length();
        switch (item.code()) {
            case YYYY -> year = value;
            case YYY, YY, Y ->
                year = length > 3
                        ? value
                        : value + (value < 70 ? 2000 : value < 100 ? 1900 : value < 520 ? 2000 : 1000);
            case MM -> month = value;
            case DD -> day = value;
            case DDD -> dayOfYear = value;
            case HH24, HH12, HH -> {
                hour = value;
                twelveHour |= item.code() != TemporalTemplate.Code.HH24;
            }
            case MI, SS -> {
                checkRange(value < 60);
                micros += value * (item.code() == TemporalTemplate.Code.MI ? MICROS_PER_MINUTE : MICROS_PER_SECOND);
            }
            case MS, US, FF1, FF2, FF3, FF4, FF5, FF6 ->
                micros += value * MICROS_PER_SECOND / Int128Math.powerOfTen(length);
            case TZM -> {
                checkRange(value < 60);
                offset += value * MICROS_PER_MINUTE;
            }
            default -> throw unreadable(item);
        }
    }

    private void readWord(TemporalTemplate.Item item) {
        switch (item.code()) {
            case AM, PM -> {
                afternoon = choose(item, Stream.of("AM", "PM"), 2) == 1;
                twelveHour = true;
            }
            case BC, AD -> beforeChrist = choose(item, Stream.of("AD", "BC"), 2) == 1;
            case MONTH, MON ->
                month = 1L
                        + choose(
                                item,
                                Stream.of(Month.values()).map(Month::name),
                                item.text().length() == 3 ? 3 : 9);
            case DAY, DY ->
                choose(
                        item,
                        Stream.of(DayOfWeek.values()).map(DayOfWeek::name),
                        item.text().length() == 2 ? 3 : 9);
            case TZH -> {
                at += text.startsWith("-", at) || text.startsWith("+", at) ? 1 : 0;
                // A separator in the template may have passed over the sign already.
                offsetSign = text.startsWith("-", at - 1) ? -1 : 1;
                long hours = digits(item, 2);
                checkRange(hours <= 15);
                offset += hours * MICROS_PER_HOUR;
            }
            default -> throw unreadable(item);
        }
    }

    private long digits(TemporalTemplate.Item item, int maxDigits) {
        int start = at;
        while (at < text.length() && at - start < maxDigits && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        if (at == start) {
            throw mismatch(item);
        }
        return Long.parseLong(text, start, at, 10);
    }

    private int choose(TemporalTemplate.Item item, Stream<String> choices, int maxLetters) {
        List<String> names = choices.toList();
        for (int i = 0; i < names.size(); i++) {
            int length = Math.min(maxLetters, names.get(i).length());
            if (text.regionMatches(true, at, names.get(i), 0, length)) {
                at += length;
                return i;
            }
        }
        throw mismatch(item);
    }

    private void checkRange(boolean inRange) {
        if (!inRange) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "a field of \"" + text + "\" is out of range");
        }
    }

    private SiltException mismatch(TemporalTemplate.Item item) {
        return FunctionLibrary.invalid("\"" + text + "\" has no " + item.text() + " at position " + (at + 1));
    }

    private static SiltException unreadable(TemporalTemplate.Item item) {
        return new SiltException(ErrorCode.UNSUPPORTED, item.text() + " is supported only in to_char");
    }
}
