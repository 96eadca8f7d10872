package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Reads the values of one type from UTF-8 text. It serves one thread. */
public final class ValueParser {
    /** What becomes of a value with more digits than its type holds. */
    public enum Mode {
        /** For loading data: it is an error, except that digits below a microsecond are dropped. */
        EXACT,
        /** For casts: it is rounded. */
        ROUND
    }

    private final DataType type;
    private final boolean exact;
    // How many digits of a number are sure to fit, or 0 if this is no exact number.
    private final int plainDigits;
    private final TextCursor text;
    private final NumberParser numbers;
    private final TemporalParser temporals;
    private final TextBuffer decoded = new TextBuffer();

    public ValueParser(DataType type, Mode mode) {
        this(type, mode, ZoneOffset.UTC);
    }

    /** The zone is that of a TIMESTAMPTZ whose text names none. */
    public ValueParser(DataType type, Mode mode, ZoneId zone) {
        this.type = type;
        exact = mode == Mode.EXACT;
        plainDigits =
                type.isInteger() ? type.integerDigits() - 1 : type.kind() == TypeKind.DECIMAL ? type.precision() : 0;
        text = new TextCursor(type);
        numbers = new NumberParser(text, exact);
        temporals = new TemporalParser(text, exact, zone);
    }

    public void parse(String value, ValueVector target) {
        byte[] bytes = value.getBytes(UTF_8);
        parse(bytes, 0, bytes.length, target);
    }

    /** Appends one value, or throws INVALID_VALUE or OUT_OF_RANGE and appends nothing. */
    public void parse(byte[] bytes, int offset, int length, ValueVector target) {
        if (target instanceof Int64Vector longs) {
            long plain = parsePlain(bytes, offset, length);
            if (plain != PlainForms.OTHER) {
                longs.append(plain);
                return;
            }
        }
        parseAny(bytes, offset, length, target);
    }

    private long parsePlain(byte[] bytes, int offset, int length) {
        if (plainDigits > 0) {
            return PlainForms.number(bytes, offset, length, plainDigits, type.scale());
        }
        TypeKind kind = type.kind();
        if (kind == TypeKind.DATE && length == 10) {
            return PlainForms.date(bytes, offset);
        }
        boolean inUtc = length > 0 && bytes[offset + length - 1] == 'Z';
        if (kind == TypeKind.TIMESTAMP || (kind == TypeKind.TIMESTAMPTZ && inUtc)) {
            long micros = PlainForms.timestamp(bytes, offset, offset + length - (inUtc ? 1 : 0));
            return micros == PlainForms.OTHER ? micros : fitPrecision(micros);
        }
        return PlainForms.OTHER;
    }

    private void parseAny(byte[] bytes, int offset, int length, ValueVector target) {
        text.open(bytes, offset, length);
        if (target instanceof BytesVector strings) {
            parseBytes(strings);
            return;
        }
        text.trim();
        if (target instanceof Int64Vector longs) {
            longs.append(parseLong());
        } else if (target instanceof Float64Vector doubles) {
            doubles.append(numbers.floating(type.kind() == TypeKind.REAL));
        } else {
            parseWide((Int128Vector) target);
        }
    }

    private long parseLong() {
        return switch (type.kind()) {
            case BOOLEAN -> parseBoolean() ? 1 : 0;
            case DECIMAL -> numbers.decimal(type.precision(), type.scale());
            case DATE -> temporals.date();
            case TIME -> fitPrecision(temporals.time());
            case TIMESTAMP -> fitPrecision(temporals.timestamp(false));
            case TIMESTAMPTZ -> fitPrecision(temporals.timestamp(true));
            default -> numbers.integer();
        };
    }

    // Loading keeps every microsecond, whatever precision was declared.
    private long fitPrecision(long micros) {
        return exact ? micros : Calendar.round(micros, type);
    }

    private boolean parseBoolean() {
        int length = text.end - text.at;
        if (isPrefixOf("true") || isPrefixOf("yes") || isPrefixOf("1") || (length > 1 && isPrefixOf("on"))) {
            return true;
        }
        text.require(isPrefixOf("false") || isPrefixOf("no") || isPrefixOf("0") || (length > 1 && isPrefixOf("off")));
        return false;
    }

    private boolean isPrefixOf(String word) {
        int length = text.end - text.at;
        boolean matches = length > 0 && length <= word.length();
        for (int i = 0; matches && i < length; i++) {
            matches = Character.toLowerCase((char) text.data[text.at + i]) == word.charAt(i);
        }
        return matches;
    }

    private void parseWide(Int128Vector target) {
        switch (type.kind()) {
            case UUID -> {
                boolean braced = text.accept('{');
                long high = uuidHalf();
                text.accept('-');
                long low = uuidHalf();
                text.require((!braced || text.accept('}')) && text.atEnd());
                target.append(high ^ Long.MIN_VALUE, low);
            }
            case INTERVAL -> {
                Interval interval = new IntervalParser(text).parse();
                target.append(interval.highWord(), interval.microseconds());
            }
            default -> {
                long low = numbers.decimal(type.precision(), type.scale());
                target.append(numbers.high, low);
            }
        }
    }

    private long uuidHalf() {
        long value = 0;
        for (int digit = 0; digit < 16; digit++) {
            if (digit > 0 && digit % 4 == 0) {
                text.accept('-');
            }
            value = value << 4 | digit(16);
        }
        return value;
    }

    private int digit(int radix) {
        int digit = Character.digit(text.peek(), radix);
        text.require(digit >= 0);
        text.at++;
        return digit;
    }

    private void parseBytes(BytesVector target) {
        if (type.kind() == TypeKind.VARBINARY) {
            decodeBinary();
            target.append(decoded.data(), 0, decoded.length());
            return;
        }
        int length = text.end - text.at;
        if (!Utf8.isValid(text.data, text.at, length)) {
            throw text.error(ErrorCode.INVALID_VALUE, "is not valid UTF-8");
        }
        if (type.kind() == TypeKind.JSON) {
            text.require(Json.isValid(text.data, text.at, length));
        } else if (type.precision() != DataType.UNSPECIFIED && length > type.precision()) {
            int cut = Utf8.skip(text.data, text.at, text.end, type.precision());
            for (int at = cut; at < text.end; at++) {
                if (exact || text.data[at] != ' ') {
                    throw text.error(ErrorCode.OUT_OF_RANGE, "is too long for " + type);
                }
            }
            length = cut - text.at;
        }
        target.append(text.data, text.at, length);
    }

    /** PostgreSQL's two forms: hexadecimal after {@code \x}, or plain bytes with octal escapes. */
    private void decodeBinary() {
        decoded.clear();
        if (text.accept("\\x")) {
            for (text.skipSpaces(); !text.atEnd(); text.skipSpaces()) {
                decoded.appendByte(digit(16) << 4 | digit(16));
            }
        }
        while (!text.atEnd()) {
            if (!text.accept('\\')) {
                decoded.appendByte(text.data[text.at++]);
            } else {
                decoded.appendByte(text.accept('\\') ? '\\' : digit(4) << 6 | digit(8) << 3 | digit(8));
            }
        }
    }
}
