package dev.silt.engine.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.text.Json;
import java.io.IOException;
import java.util.Arrays;

/**
 * Moves about in JSON that is known to be valid, without parsing what it passes over. A value is named by the position
 * of its first byte, and a missing one by {@link #NONE}.
 */
final class JsonWalker {
    static final int NONE = -1;

    private final byte[] data;
    private final int start;
    private final int limit;

    private JsonWalker(byte[] data, int start, int limit) {
        this.data = data;
        this.start = start;
        this.limit = limit;
    }

    static JsonWalker of(Row row, int argument) {
        return new JsonWalker(row.data(argument), row.start(argument), row.end(argument));
    }

    byte[] data() {
        return data;
    }

    int root() {
        return skipFiller(start);
    }

    String typeOf(int value) {
        return switch (data[value]) {
            case '{' -> "object";
            case '[' -> "array";
            case '"' -> "string";
            case 't', 'f' -> "boolean";
            case 'n' -> "null";
            default -> "number";
        };
    }

    /** The position just after a value. */
    int end(int value) {
        int at = value;
        if (data[at] != '{' && data[at] != '[' && data[at] != '"') {
            while (at < limit && data[at] > ' ' && data[at] != ',' && data[at] != ']' && data[at] != '}') {
                at++;
            }
            return at;
        }
        int depth = 0;
        do {
            byte next = data[at++];
            if (next == '"') {
                while (at < limit && data[at] != '"') {
                    at += data[at] == '\\' ? 2 : 1;
                }
                at++;
            } else if (next == '{' || next == '[') {
                depth++;
            } else if (next == '}' || next == ']') {
                depth--;
            }
        } while (depth > 0 && at < limit);
        return Math.min(at, limit);
    }

    /** The first element of an array, or the first key of an object. */
    int first(int container) {
        return unlessClosing(skipFiller(container + 1));
    }

    /** What follows within the container: the next element, a key's value, or the key after a value. */
    int next(int value) {
        return unlessClosing(skipFiller(end(value)));
    }

    int length(int array) {
        int count = 0;
        for (int element = first(array); element != NONE; element = next(element)) {
            count++;
        }
        return count;
    }

    /** A negative index counts from the end. */
    int element(int array, long index) {
        if (data[array] != '[') {
            return NONE;
        }
        long remaining = index < 0 ? index + length(array) : index;
        int element = remaining < 0 ? NONE : first(array);
        for (; remaining > 0 && element != NONE; remaining--) {
            element = next(element);
        }
        return element;
    }

    /** Of repeated keys, the last counts. */
    int field(int object, byte[] name, int from, int to) {
        int found = NONE;
        for (int key = data[object] == '{' ? first(object) : NONE; key != NONE; key = next(next(key))) {
            found = isString(key, name, from, to) ? next(key) : found;
        }
        return found;
    }

    boolean isString(int value, byte[] text, int from, int to) {
        if (data[value] != '"') {
            return false;
        }
        int close = end(value) - 1;
        if (!hasEscapes(value, close)) {
            return Arrays.equals(data, value + 1, close, text, from, to);
        }
        byte[] plain = unquote(value);
        return Arrays.equals(plain, 0, plain.length, text, from, to);
    }

    byte[] unquote(int string) {
        try (JsonParser parser = Json.open(data, string, end(string) - string)) {
            return parser.nextTextValue().getBytes(UTF_8);
        } catch (IOException malformed) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "a JSON string is malformed", malformed);
        }
    }

    boolean hasEscapes(int from, int to) {
        for (int at = from; at < to; at++) {
            if (data[at] == '\\') {
                return true;
            }
        }
        return false;
    }

    private int unlessClosing(int at) {
        return at >= limit || data[at] == ']' || data[at] == '}' ? NONE : at;
    }

    private int skipFiller(int from) {
        int at = from;
        while (at < limit && (data[at] <= ' ' || data[at] == ',' || data[at] == ':')) {
            at++;
        }
        return at;
    }
}
