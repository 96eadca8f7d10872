package dev.silt.engine.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;

/** Reads and quotes JSON text. */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private Json() {}

    /** A parser whose byte offsets count from {@code offset}. */
    public static JsonParser open(byte[] data, int offset, int length) throws IOException {
        return FACTORY.createParser(data, offset, length);
    }

    /** Whether the text is exactly one JSON value. */
    public static boolean isValid(byte[] data, int offset, int length) {
        try (JsonParser parser = open(data, offset, length)) {
            return parser.nextToken() != null && parser.skipChildren().nextToken() == null;
        } catch (IOException malformed) {
            return false;
        }
    }

    /** Appends UTF-8 text as a JSON string. */
    public static void quote(byte[] data, int offset, int length, TextBuffer out) {
        out.append('"');
        for (int at = offset; at < offset + length; at++) {
            byte next = data[at];
            int escape = "\"\\\b\f\n\r\t".indexOf(next);
            if (escape >= 0) {
                out.append('\\').append("\"\\bfnrt".charAt(escape));
            } else if (next >= 0 && next < ' ') {
                out.append('\\').append('u').appendHex(next, 4);
            } else {
                out.appendByte(next);
            }
        }
        out.append('"');
    }
}
