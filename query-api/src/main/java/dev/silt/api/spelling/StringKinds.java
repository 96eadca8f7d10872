package dev.silt.api.spelling;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells dates, times and UUIDs from other text. It is stricter than SQL, which also reads a date in "epoch". */
final class StringKinds {
    private static final int MAX_LENGTH = 50;
    private static final String MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
    private static final String DAY =
            "(?:\\d{4}[-/.]\\d{1,2}[-/.]\\d{1,2}|\\d{1,2}[ -]" + MONTH + "[ -]\\d{4}|" + MONTH + " \\d{1,2},? \\d{4})";
    /** Digits below a microsecond would be lost, so they make a value text. */
    private static final String SECONDS = ":\\d\\d(?:\\.\\d{1,6}0*)?";

    private static final Pattern MOMENT = Pattern.compile(
            DAY + "((?:T|,? )\\d{1,2}:\\d\\d(?:" + SECONDS + ")?(?: ?[ap]m)?(Z| UTC| ?[+-]\\d\\d(?::?\\d\\d)?)?)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern TIME = Pattern.compile("\\d\\d:\\d\\d" + SECONDS);
    private static final Pattern UUID = Pattern.compile("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    private final ValueParser timestamps = new ValueParser(DataType.TIMESTAMP, ValueParser.Mode.EXACT);
    private final ValueParser times = new ValueParser(DataType.TIME, ValueParser.Mode.EXACT);
    private final Int64Vector scratch = new Int64Vector(1);

    ValueKind of(String text) {
        if (text.length() > MAX_LENGTH) {
            return ValueKind.TEXT;
        }
        Matcher moment = MOMENT.matcher(text);
        if (moment.matches() && accepts(timestamps, text)) {
            return moment.start(2) >= 0
                    ? ValueKind.TIMESTAMPTZ
                    : moment.start(1) >= 0 ? ValueKind.TIMESTAMP : ValueKind.DATE;
        } else if (TIME.matcher(text).matches() && accepts(times, text)) {
            return ValueKind.TIME;
        }
        return UUID.matcher(text).matches() ? ValueKind.UUID : ValueKind.TEXT;
    }

    /** The fast path for a valid {@code 2024-01-31}. */
    boolean isIsoDate(byte[] data, int start, int end) {
        if (end - start != 10) {
            return false;
        }
        for (int i = 0; i < 10; i++) {
            byte next = data[start + i];
            if ((i == 4 || i == 7) ? next != '-' : next < '0' || next > '9') {
                return false;
            }
        }
        scratch.reset(0);
        try {
            timestamps.parse(data, start, 10, scratch);
            return true;
        } catch (SiltException _) {
            return false;
        }
    }

    private boolean accepts(ValueParser parser, String text) {
        scratch.reset(0);
        try {
            parser.parse(text, scratch);
            return true;
        } catch (SiltException _) {
            return false;
        }
    }
}
