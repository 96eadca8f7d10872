package dev.silt.api.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.DataType;

/** The pieces of JSON that several answers share. */
public final class JsonText {
    private JsonText() {}

    public static void string(String text, TextBuffer out) {
        byte[] bytes = text.getBytes(UTF_8);
        Json.quote(bytes, 0, bytes.length, out);
    }

    /** Appends the object that describes a column. */
    public static void column(String name, DataType type, TextBuffer out) {
        string(name, out.append("{\"name\":"));
        out.append(",\"type\":\"").append(type.toString()).append("\"}");
    }

    /** Appends the member {@code "error": {...}}. */
    public static void error(SiltException failure, TextBuffer out) {
        out.append("\"error\":{\"code\":\"").append(failure.code().publicName()).append("\",\"message\":");
        string(failure.getMessage(), out);
        SiltException.Position position = failure.position();
        if (position != null) {
            out.append(",\"line\":").appendLong(position.line());
            out.append(",\"column\":").appendLong(position.column());
        }
        out.append('}');
    }

    /** Appends the member {@code "elapsed_ms"}, to the microsecond. */
    public static void elapsed(long nanos, TextBuffer out) {
        long micros = nanos / 1000;
        out.append("\"elapsed_ms\":").appendLong(micros / 1000).append('.').appendPadded(micros % 1000, 3);
    }
}
