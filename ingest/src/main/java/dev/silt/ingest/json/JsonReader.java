package dev.silt.ingest.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;

/**
 * A cursor over JSON. Unlike a tokeniser it can go back, hands out strings as UTF-8 in place, and lets its caller say
 * which name comes next. The last string, name or number read is the <em>text</em>.
 */
public final class JsonReader {
    static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final int MAX_DEPTH = 500;
    private static final long ONES = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final byte[] NULL = "null".getBytes(UTF_8);
    private static final byte[] TRUE = "true".getBytes(UTF_8);
    private static final byte[] FALSE = "false".getBytes(UTF_8);

    private final StringDecoder strings = new StringDecoder();
    private byte[] data = {};
    private int start;
    private int position;
    private int end;
    private byte[] text = data;
    private int textStart;
    private int textLength;
    private long integer;

    public static JsonReader of(byte[] json) {
        JsonReader reader = new JsonReader();
        reader.reset(json, 0, json.length);
        return reader;
    }

    /** Starts on a document, which may have a byte-order mark. The buffer is left as it is. */
    public void reset(ByteBuffer document) {
        if (document.hasArray()) {
            reset(document.array(), document.arrayOffset() + document.position(), document.remaining());
        } else {
            byte[] copy = new byte[document.remaining()];
            document.get(document.position(), copy);
            reset(copy, 0, copy.length);
        }
    }

    public void reset(byte[] bytes, int offset, int length) {
        data = bytes;
        start = offset;
        position = offset;
        end = offset + length;
        if (length >= 3 && bytes[offset] < 0) {
            followByteOrderMark();
        }
    }

    public byte[] data() {
        return data;
    }

    public int position() {
        return position;
    }

    public int end() {
        return end;
    }

    public void seek(int newPosition) {
        position = newPosition;
    }

    /** The first byte of the next token, or -1 at the end. */
    public int peek() {
        for (int at = position; at < end; at++) {
            int next = data[at] & 0xFF;
            if (next > ' ' || !(next == ' ' || next == '\n' || next == '\r' || next == '\t')) {
                position = at;
                return next;
            }
        }
        position = end;
        return -1;
    }

    /** Enters an object. False, having left it again, if it is empty. */
    public boolean beginObject() {
        return begin('{', '}', "an object");
    }

    /** Moves on after a member's value. False, having left the object, after the last. */
    public boolean nextMember() {
        return next('}', "',' or '}'");
    }

    public boolean beginArray() {
        return begin('[', ']', "an array");
    }

    public boolean nextElement() {
        return next(']', "',' or ']'");
    }

    /** Reads a member's name and its colon. */
    public void readName() {
        readString();
        if (peek() != ':') {
            throw expected("':'");
        }
        position++;
    }

    /** Passes over exactly these bytes if they come next. */
    public boolean tryBytes(byte[] expected) {
        int after = position + expected.length;
        if (after <= end && Arrays.equals(data, position, after, expected, 0, expected.length)) {
            position = after;
            return true;
        }
        return false;
    }

    public boolean tryNull() {
        if (peek() != 'n') {
            return false;
        }
        literal(NULL);
        return true;
    }

    public boolean readBoolean() {
        boolean value = peek() == 't';
        literal(value ? TRUE : FALSE);
        return value;
    }

    public void readString() {
        if (peek() != '"') {
            throw expected("a string");
        }
        byte[] bytes = data;
        int from = position + 1;
        int at = from;
        for (int last = Math.min(end, bytes.length - 7); at < last; at += 8) {
            long word = (long) WORDS.get(bytes, at);
            // Flags quotes, backslashes, control characters and non-ASCII bytes. Borrows only spoil later bytes.
            long special =
                    (((word ^ (ONES * '"')) - ONES) | ((word ^ (ONES * '\\')) - ONES) | (word - ONES * ' ') | word)
                            & HIGH_BITS;
            if (special != 0) {
                at += Long.numberOfTrailingZeros(special) >>> 3;
                if (at < end && bytes[at] == '"') {
                    setText(bytes, from, at - from);
                    position = at + 1;
                    return;
                }
                break;
            }
        }
        position = strings.decode(bytes, from, end);
        setText(strings.bytes(), 0, strings.length());
    }

    /** Reads an {@link #integer} of up to 18 digits. False, having read nothing, for any other value. */
    public boolean tryInteger() {
        byte[] bytes = data;
        int first = peek() == '-' ? position + 1 : position;
        int at = first;
        long value = 0;
        int next = 0;
        while (at < end && (next = bytes[at]) >= '0' && next <= '9') {
            value = value * 10 + (next - '0');
            at++;
        }
        int digits = at - first;
        if (digits == 0 || digits > 18 || next == '.' || (next | 0x20) == 'e' || (digits > 1 && bytes[first] == '0')) {
            return false;
        }
        integer = first == position ? value : -value;
        position = at;
        return true;
    }

    public long integer() {
        return integer;
    }

    /** Reads any number, leaving its spelling as the text. */
    public void readNumber() {
        int from = peek() == '-' ? position++ : position;
        if (at('0')) {
            position++;
        } else {
            skipDigits("a value");
        }
        if (at('.')) {
            position++;
            skipDigits("a digit");
        }
        if (at('e') || at('E')) {
            position++;
            if (at('+') || at('-')) {
                position++;
            }
            skipDigits("a digit");
        }
        setText(data, from, position - from);
    }

    /** Reads any value, leaving its JSON as the text. */
    public void readRaw() {
        peek();
        int from = position;
        skipValue();
        setText(data, from, position - from);
    }

    /** Reads any value, leaving as the text a string's content or another value's JSON. */
    public void readText() {
        if (peek() == '"') {
            readString();
        } else {
            readRaw();
        }
    }

    public void skipValue() {
        skipValue(0);
    }

    /** Passes over a value that nobody reads. Of an object or array, only the brackets and quotes are checked. */
    public void skipUnread() {
        int after = (peek() | 0x20) == '{' ? Brackets.end(data, position, end, true) : -1;
        if (after < 0) {
            skipValue();
        } else {
            position = after;
        }
    }

    /** Moves to the value of a member of the object that comes next. False if it has none by that name. */
    public boolean findMember(String name) {
        if (peek() == '{') {
            for (boolean more = beginObject(); more; more = nextMember()) {
                readName();
                if (textIs(name)) {
                    return true;
                }
                skipValue();
            }
        }
        return false;
    }

    public void expectEnd() {
        if (peek() != -1) {
            throw expected("the end of the record, which holds one value");
        }
    }

    public byte[] text() {
        return text;
    }

    public int textStart() {
        return textStart;
    }

    public int textLength() {
        return textLength;
    }

    public String textAsString() {
        return new String(text, textStart, textLength, UTF_8);
    }

    public byte[] copyText() {
        return Arrays.copyOfRange(text, textStart, textStart + textLength);
    }

    public boolean textIs(byte[] expected) {
        return Arrays.equals(text, textStart, textStart + textLength, expected, 0, expected.length);
    }

    public boolean textIs(String ascii) {
        if (ascii.length() != textLength) {
            return false;
        }
        for (int i = 0; i < textLength; i++) {
            if (text[textStart + i] != ascii.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private void setText(byte[] bytes, int offset, int length) {
        // Storing a reference costs a barrier, and this one rarely changes.
        if (text != bytes) {
            text = bytes;
        }
        textStart = offset;
        textLength = length;
    }

    private void skipValue(int depth) {
        switch (peek()) {
            case '"' -> readString();
            case '{' -> {
                checkDepth(depth);
                for (boolean more = beginObject(); more; more = nextMember()) {
                    readName();
                    skipValue(depth + 1);
                }
            }
            case '[' -> {
                checkDepth(depth);
                for (boolean more = beginArray(); more; more = nextElement()) {
                    skipValue(depth + 1);
                }
            }
            case 'n' -> literal(NULL);
            case 't' -> literal(TRUE);
            case 'f' -> literal(FALSE);
            default -> readNumber();
        }
    }

    private static void checkDepth(int depth) {
        if (depth >= MAX_DEPTH) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "JSON is nested more than " + MAX_DEPTH + " deep");
        }
    }

    private boolean begin(char open, char close, String what) {
        if (peek() != open) {
            throw expected(what);
        }
        position++;
        if (peek() == close) {
            position++;
            return false;
        }
        return true;
    }

    private boolean next(char close, String what) {
        int next = peek();
        if (next != ',' && next != close) {
            throw expected(what);
        }
        position++;
        return next == ',';
    }

    private void literal(byte[] spelling) {
        if (!tryBytes(spelling)) {
            throw expected("a value");
        }
    }

    private boolean at(char expected) {
        return position < end && data[position] == expected;
    }

    private void skipDigits(String what) {
        int at = position;
        while (at < end && data[at] >= '0' && data[at] <= '9') {
            at++;
        }
        if (at == position) {
            throw expected(what);
        }
        position = at;
    }

    private void followByteOrderMark() {
        int mark = (data[start] & 0xFF) << 8 | (data[start + 1] & 0xFF);
        if (mark == 0xEFBB && data[start + 2] == (byte) 0xBF) {
            position += 3;
        } else if (mark == 0xFEFF || mark == 0xFFFE) {
            try {
                ByteBuffer utf16 = ByteBuffer.wrap(data, start, end - start);
                data = UTF_16.newDecoder().decode(utf16).toString().getBytes(UTF_8);
            } catch (CharacterCodingException e) {
                throw new SiltException(ErrorCode.INVALID_VALUE, "the record is marked as UTF-16, but is not", e);
            }
            start = 0;
            position = 0;
            end = data.length;
        }
    }

    private SiltException expected(String what) {
        String found = "the record ends";
        if (position < end) {
            int next = data[position] & 0xFF;
            found = next > ' ' && next < 0x7F ? "found '" + (char) next + "'" : "found byte 0x%02X".formatted(next);
            if (next == 0 && position == start) {
                found += "; for Avro, set encoding = 'avro'";
            }
        }
        return new SiltException(
                ErrorCode.INVALID_VALUE,
                "malformed JSON at byte %d: expected %s, but %s".formatted(position - start, what, found));
    }
}
