package dev.silt.ingest.json;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;

/** JSON as Jackson's trees, for whatever is read once: schemas, definitions and the registry's answers. */
public final class JsonTrees {
    private static final ObjectMapper MAPPER =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private JsonTrees() {}

    public static JsonNode parse(byte[] json) {
        try {
            return MAPPER.readTree(json);
        } catch (IOException e) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "malformed JSON: " + e.getMessage(), e);
        }
    }

    /** Reads the value that comes next. */
    public static JsonNode read(JsonReader json) {
        json.readRaw();
        return parse(json.copyText());
    }

    /** Takes strings, numbers, lists and maps. */
    public static String write(Object value) {
        return MAPPER.valueToTree(value).toString();
    }
}
