package dev.silt.api.ndjson;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.silt.api.spelling.FieldParser;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import java.io.IOException;
import java.io.InputStream;

/** Walks the objects of a file, which follow one another or stand in one array. Every value comes as UTF-8 text. */
final class JsonRecords {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Limits.RECORD_BYTES)
                    .build())
            .build();

    interface Visitor {
        /** The token is the value's first. A string has lost its quotes, and a nested value its spaces. */
        void member(String name, JsonToken token, TextBuffer value, long line) throws IOException;

        default void endRecord() {}

        /** Unlike those of the other calls, its failures are given no place in the file. */
        void betweenRecords();
    }

    private final JsonParser parser;
    private final TextBuffer value = new TextBuffer();
    private final TextBuffer nestedString = new TextBuffer();
    private long recordBytes;

    private JsonRecords(JsonParser parser) {
        this.parser = parser;
    }

    static void walk(InputStream file, Visitor visitor) throws IOException {
        try (JsonParser parser = FACTORY.createParser(file)) {
            try {
                new JsonRecords(parser).walk(visitor);
            } catch (JsonProcessingException malformed) {
                throw placed(explained(malformed), parser.currentLocation());
            }
        }
    }

    private void walk(Visitor visitor) throws IOException {
        JsonToken token = parser.nextToken();
        boolean inArray = token == JsonToken.START_ARRAY;
        if (inArray) {
            token = parser.nextToken();
        }
        for (; token == JsonToken.START_OBJECT; token = parser.nextToken()) {
            try {
                readRecord(visitor);
            } catch (SiltException failure) {
                throw placed(failure, parser.currentTokenLocation());
            }
            visitor.betweenRecords();
        }
        if (inArray ? token != JsonToken.END_ARRAY || parser.nextToken() != null : token != null) {
            String message = "a record is no object: write one object per line, or one array of them";
            throw placed(new SiltException(ErrorCode.INVALID_VALUE, message), parser.currentTokenLocation());
        }
    }

    private void readRecord(Visitor visitor) throws IOException {
        long line = parser.currentTokenLocation().getLineNr();
        recordBytes = 0;
        for (String name; (name = parser.nextFieldName()) != null; ) {
            JsonToken first = parser.nextToken();
            readValue(first);
            visitor.member(name, first, value, line);
        }
        visitor.endRecord();
    }

    private void readValue(JsonToken first) throws IOException {
        value.clear();
        if (first.isStructStart()) {
            copyNested(first);
        } else {
            appendToken(value);
        }
        recordBytes += value.length();
        checkSize(recordBytes);
    }

    /** Numbers keep their digits. NaN and the infinities, which JSON lacks, become strings. */
    private void copyNested(JsonToken first) throws IOException {
        int depth = 0;
        boolean needsComma = false;
        for (JsonToken token = first; ; token = parser.nextToken()) {
            if (needsComma && !token.isStructEnd()) {
                value.append(',');
            }
            if (token == JsonToken.FIELD_NAME || token == JsonToken.VALUE_STRING || isNonFinite(token)) {
                nestedString.clear();
                appendToken(nestedString);
                Json.quote(nestedString.data(), 0, nestedString.length(), value);
            } else {
                appendToken(value);
            }
            if (token == JsonToken.FIELD_NAME) {
                value.append(':');
            }
            checkSize(recordBytes + value.length());
            needsComma = token.isScalarValue() || token.isStructEnd();
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            if (depth == 0) {
                return;
            }
        }
    }

    private boolean isNonFinite(JsonToken token) throws IOException {
        return token == JsonToken.VALUE_NUMBER_FLOAT && parser.isNaN();
    }

    private void appendToken(TextBuffer out) throws IOException {
        char[] characters = parser.getTextCharacters();
        int end = parser.getTextOffset() + parser.getTextLength();
        for (int at = parser.getTextOffset(); at < end; ) {
            int point = Character.codePointAt(characters, at, end);
            at += Character.charCount(point);
            if (point < 0x80) {
                out.appendByte(point);
            } else {
                appendEncoded(point, out);
            }
        }
    }

    private static void appendEncoded(int point, TextBuffer out) {
        if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE, "a string holds half of a surrogate pair, which is no text");
        }
        int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
        out.appendByte((0xFF80 >> following) | (point >> (6 * following)));
        for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
            out.appendByte(0x80 | ((point >> shift) & 0x3F));
        }
    }

    private static void checkSize(long bytes) {
        if (bytes > Limits.RECORD_BYTES) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "the record is longer than %d MiB".formatted(Limits.RECORD_BYTES >> 20));
        }
    }

    private static SiltException explained(JsonProcessingException malformed) {
        // The rest of Jackson's message speaks of its own settings.
        String cause = malformed
                .getOriginalMessage()
                .replaceFirst("(?s)( \\(not recognized|: enable|, from `| \\(start marker| \\(for ).*", "");
        if (cause.contains("UTF-8")) {
            return new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the text is not valid UTF-8: " + FieldParser.NAME_THE_ENCODING,
                    malformed);
        }
        return malformed instanceof StreamConstraintsException
                ? new SiltException(ErrorCode.LIMIT_EXCEEDED, "the record is too large: " + cause + ")", malformed)
                : new SiltException(ErrorCode.INVALID_VALUE, "the text is not valid JSON: " + cause, malformed);
    }

    private static SiltException placed(SiltException failure, JsonLocation place) {
        return failure.at(Math.max(1, place.getLineNr()), Math.max(1, place.getColumnNr()));
    }
}
