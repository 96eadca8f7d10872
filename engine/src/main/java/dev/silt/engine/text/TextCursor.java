package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import java.util.Locale;

/** A place in the text of one value, and the errors that quote it. */
final class TextCursor {
    private static final int MAX_QUOTED_BYTES = 100;

    final DataType type;
    byte[] data = {};
    int at;
    int end;
    private int start;

    TextCursor(DataType type) {
        this.type = type;
    }

    void open(byte[] bytes, int offset, int length) {
        data = bytes;
        start = offset;
        at = offset;
        end = offset + length;
    }

    void trim() {
        skipSpaces();
        while (end > at && isSpace(data[end - 1])) {
            end--;
        }
    }

    void skipSpaces() {
        while (at < end && isSpace(data[at])) {
            at++;
        }
    }

    boolean atEnd() {
        return at == end;
    }

    /** The next byte, or -1 at the end. */
    int peek() {
        return at < end ? data[at] & 0xFF : -1;
    }

    boolean atDigit() {
        return at < end && data[at] >= '0' && data[at] <= '9';
    }

    boolean atLetter() {
        int lower = peek() | 0x20;
        return lower >= 'a' && lower <= 'z';
    }

    boolean accept(char expected) {
        boolean found = at < end && data[at] == expected;
        at += found ? 1 : 0;
        return found;
    }

    /** Takes a lower-case word in any case. */
    boolean accept(String word) {
        if (end - at < word.length()) {
            return false;
        }
        for (int i = 0; i < word.length(); i++) {
            if (Character.toLowerCase((char) data[at + i]) != word.charAt(i)) {
                return false;
            }
        }
        at += word.length();
        return true;
    }

    /** Takes any sign, and tells whether it was a minus. */
    boolean acceptSign() {
        return !accept('+') && accept('-');
    }

    /** Takes from one up to {@code maxDigits} digits. */
    int number(int maxDigits) {
        require(atDigit());
        int value = 0;
        for (int digits = 0; digits < maxDigits && atDigit(); digits++) {
            value = value * 10 + data[at++] - '0';
        }
        return value;
    }

    /** Takes a run of letters, in lower case. */
    String word() {
        int from = at;
        while (atLetter()) {
            at++;
        }
        return new String(data, from, at - from, ISO_8859_1).toLowerCase(Locale.ROOT);
    }

    String rest() {
        return new String(data, at, end - at, UTF_8);
    }

    void require(boolean wellFormed) {
        if (!wellFormed) {
            throw invalid();
        }
    }

    SiltException invalid() {
        return error(ErrorCode.INVALID_VALUE, "is not a valid " + type);
    }

    SiltException outOfRange() {
        return error(ErrorCode.OUT_OF_RANGE, "is out of range for " + type);
    }

    SiltException error(ErrorCode code, String problem) {
        String quoted = new String(data, start, Math.min(end - start, MAX_QUOTED_BYTES), UTF_8);
        return new SiltException(code, '"' + quoted + (end - start > MAX_QUOTED_BYTES ? "...\" " : "\" ") + problem);
    }

    private static boolean isSpace(byte value) {
        return value <= ' ' && (value == ' ' || (value >= '\t' && value <= '\r'));
    }
}
