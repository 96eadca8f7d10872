package dev.silt.engine.text;

import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;

import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Base64;

/** Writes the values of one type as text. It serves one thread. */
public final class ValueFormatter {
    /** The styles differ only in booleans, dates, timestamps and binary values. */
    public enum Style {
        /** {@code t}, {@code 2024-01-31 08:00:00+01}, {@code 0044-03-15 BC}, and {@code \x} before hexadecimal. */
        POSTGRES,
        /** {@code true}, {@code 2024-01-31T07:00:00Z}, {@code -0043-03-15}, {@code +10000-01-01}, and base64. */
        ISO
    }

    private final DataType type;
    private final boolean iso;
    private final ZoneClock clock;

    public ValueFormatter(DataType type, Style style) {
        this(type, style, ZoneOffset.UTC);
    }

    /** The zone matters to the PostgreSQL style alone. */
    public ValueFormatter(DataType type, Style style, ZoneId zone) {
        this.type = type;
        iso = style == Style.ISO;
        clock = new ZoneClock(iso ? ZoneOffset.UTC : zone);
    }

    /** Appends a row that is not NULL, without quotes or escapes. */
    public void format(ValueVector vector, int row, TextBuffer out) {
        switch (vector) {
            case Int64Vector longs -> formatLong(longs.get(row), out);
            case Float64Vector doubles -> NumberFormats.floating(doubles.get(row), type.kind() == TypeKind.REAL, out);
            case Int128Vector wide -> formatWide(wide.high(row), wide.low(row), out);
            case BytesVector bytes -> formatBytes(bytes.data(), bytes.start(row), bytes.length(row), out);
        }
    }

    public String toString(ValueVector vector, int row) {
        TextBuffer out = new TextBuffer();
        format(vector, row, out);
        return out.toString();
    }

    private void formatLong(long value, TextBuffer out) {
        switch (type.kind()) {
            case BOOLEAN -> out.append(value != 0 ? (iso ? "true" : "t") : (iso ? "false" : "f"));
            case DECIMAL -> NumberFormats.decimal(value >> 63, value, type.scale(), out);
            case DATE -> out.append(date(value, out));
            case TIME -> time(value, out);
            case TIMESTAMP, TIMESTAMPTZ -> timestamp(value, out);
            default -> out.appendLong(value);
        }
    }

    private void formatWide(long high, long low, TextBuffer out) {
        switch (type.kind()) {
            case UUID -> {
                long first = high ^ Long.MIN_VALUE;
                out.appendHex(first >>> 32, 8)
                        .append('-')
                        .appendHex(first >>> 16, 4)
                        .append('-');
                out.appendHex(first, 4)
                        .append('-')
                        .appendHex(low >>> 48, 4)
                        .append('-')
                        .appendHex(low, 12);
            }
            case INTERVAL -> interval((int) (high >> 32), (int) high, low, out);
            default -> NumberFormats.decimal(high, low, type.scale(), out);
        }
    }

    private void formatBytes(byte[] data, int start, int length, TextBuffer out) {
        if (type.kind() != TypeKind.VARBINARY) {
            out.append(data, start, length);
        } else if (iso) {
            byte[] encoded = Base64.getEncoder().encode(Arrays.copyOfRange(data, start, start + length));
            out.append(encoded, 0, encoded.length);
        } else {
            out.append("\\x");
            for (int at = start; at < start + length; at++) {
                out.appendHex(data[at], 2);
            }
        }
    }

    /** Returns the era, which comes after any time and zone. */
    private String date(long days, TextBuffer out) {
        long civil = Calendar.toCivil(days);
        int year = Calendar.year(civil);
        boolean beforeChrist = !iso && year <= 0;
        if (iso && year > 9999) {
            out.append('+');
        }
        out.appendPadded(beforeChrist ? 1 - year : year, 4).append('-');
        out.appendPadded(Calendar.month(civil), 2).append('-').appendPadded(Calendar.day(civil), 2);
        return beforeChrist ? " BC" : "";
    }

    private void timestamp(long value, TextBuffer out) {
        if (Calendar.isInfinite(value)) {
            out.append(value < 0 ? "-infinity" : "infinity");
            return;
        }
        boolean zoned = type.kind() == TypeKind.TIMESTAMPTZ;
        long offset = zoned ? clock.offsetAt(value) : 0;
        String era = date(Calendar.dayOf(value + offset), out);
        time(Calendar.timeOf(value + offset), out.append(iso ? 'T' : ' '));
        if (zoned && iso) {
            out.append('Z');
        } else if (zoned) {
            long seconds = Math.abs(offset) / MICROS_PER_SECOND;
            out.append(offset < 0 ? '-' : '+').appendPadded(seconds / 3600, 2);
            if (seconds % 3600 != 0) {
                out.append(':').appendPadded(seconds / 60 % 60, 2);
            }
            if (seconds % 60 != 0) {
                out.append(':').appendPadded(seconds % 60, 2);
            }
        }
        out.append(era);
    }

    /** Writes the magnitude alone. */
    private static void time(long micros, TextBuffer out) {
        out.appendPadded(Math.abs(micros / MICROS_PER_HOUR), 2).append(':');
        out.appendPadded(Math.abs(micros / MICROS_PER_MINUTE % 60), 2).append(':');
        out.appendPadded(Math.abs(micros / MICROS_PER_SECOND % 60), 2);
        long fraction = Math.abs(micros % MICROS_PER_SECOND);
        if (fraction != 0) {
            int digits = 6;
            for (; fraction % 10 == 0; fraction /= 10) {
                digits--;
            }
            out.append('.').appendPadded(fraction, digits);
        }
    }

    private static void interval(int months, int days, long micros, TextBuffer out) {
        int previous = intervalPart(months / 12, " year", 0, out);
        previous = intervalPart(months % 12, " mon", previous, out);
        previous = intervalPart(days, " day", previous, out);
        if (micros != 0 || previous == 0) {
            out.append(previous == 0 ? "" : " ").append(micros < 0 ? "-" : previous < 0 ? "+" : "");
            time(micros, out);
        }
    }

    /** Returns the last amount written, or 0 if there was none. A plus sign marks a change from negative. */
    private static int intervalPart(int amount, String unit, int previous, TextBuffer out) {
        if (amount == 0) {
            return previous;
        }
        out.append(previous == 0 ? "" : " ").append(previous < 0 && amount > 0 ? "+" : "");
        out.appendLong(amount).append(unit).append(amount == 1 ? "" : "s");
        return amount;
    }
}
