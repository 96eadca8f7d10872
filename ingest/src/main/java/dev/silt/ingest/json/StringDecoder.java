package dev.silt.ingest.json;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Arrays;

/** Unescapes a JSON string into valid UTF-8. */
final class StringDecoder {
    private byte[] bytes = new byte[256];
    private int length;

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return length;
    }

    /** Decodes from just after the opening quote, and returns the position after the closing one. */
    int decode(byte[] data, int from, int end) {
        length = 0;
        int at = from;
        while (at < end) {
            if (length + 4 > bytes.length) {
                bytes = Arrays.copyOf(bytes, 2 * bytes.length);
            }
            byte next = data[at];
            if (next == '"') {
                return at + 1;
            } else if (next == '\\') {
                at = unescape(data, at + 1, end);
            } else if (next >= ' ') {
                bytes[length++] = next;
                at++;
            } else if (next < 0) {
                at = copySequence(data, at, end);
            } else {
                throw malformed("a string holds the control character 0x%02X unescaped".formatted(next));
            }
        }
        throw malformed("the record ends inside a string");
    }

    private int unescape(byte[] data, int at, int end) {
        if (at == end) {
            return end;
        }
        if (data[at] == 'u') {
            return unescapeUnicode(data, at + 1, end);
        }
        bytes[length++] = switch (data[at]) {
            case '"', '\\', '/' -> data[at];
            case 'b' -> '\b';
            case 'f' -> '\f';
            case 'n' -> '\n';
            case 'r' -> '\r';
            case 't' -> '\t';
            default -> throw malformed("a string holds an unknown escape; write a backslash as \\\\");
        };
        return at + 1;
    }

    private int unescapeUnicode(byte[] data, int at, int end) {
        char unit = hexadecimal(data, at, end);
        if (!Character.isSurrogate(unit)) {
            encode(unit);
            return at + 4;
        }
        if (at + 6 <= end && data[at + 4] == '\\' && data[at + 5] == 'u') {
            char low = hexadecimal(data, at + 6, end);
            if (Character.isSurrogatePair(unit, low)) {
                encode(Character.toCodePoint(unit, low));
                return at + 10;
            }
        }
        throw malformed("a string holds half of a surrogate pair");
    }

    private static char hexadecimal(byte[] data, int at, int end) {
        int unit = 0;
        for (int i = at; i < at + 4; i++) {
            int digit = i < end ? Character.digit(data[i], 16) : -1;
            if (digit < 0) {
                throw malformed("a Unicode escape needs four hexadecimal digits");
            }
            unit = unit << 4 | digit;
        }
        return (char) unit;
    }

    private void encode(int codePoint) {
        if (codePoint < 0x80) {
            bytes[length++] = (byte) codePoint;
            return;
        }
        int following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
        bytes[length++] = (byte) ((0xFF80 >> following) | (codePoint >> (6 * following)));
        for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
            bytes[length++] = (byte) (0x80 | ((codePoint >> shift) & 0x3F));
        }
    }

    private int copySequence(byte[] data, int at, int end) {
        int lead = data[at] & 0xFF;
        int following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
        boolean valid = lead >= 0xC2 && lead <= 0xF4 && at + following < end;
        int codePoint = lead & (0x3F >> following);
        for (int i = 1; valid && i <= following; i++) {
            valid = (data[at + i] & 0xC0) == 0x80;
            codePoint = codePoint << 6 | (data[at + i] & 0x3F);
        }
        int least = following == 3 ? 0x10000 : following == 2 ? 0x800 : 0x80;
        if (!valid || codePoint < least || codePoint > Character.MAX_CODE_POINT || codePoint >> 11 == 0xD800 >> 11) {
            throw malformed("a string is not valid UTF-8 (byte 0x%02X); send the record as UTF-8".formatted(lead));
        }
        encode(codePoint);
        return at + following + 1;
    }

    private static SiltException malformed(String cause) {
        return new SiltException(ErrorCode.INVALID_VALUE, "malformed JSON: " + cause);
    }
}
