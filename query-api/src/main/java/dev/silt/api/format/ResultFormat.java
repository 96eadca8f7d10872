package dev.silt.api.format;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The forms that a result can take. */
public enum ResultFormat {
    JSON("application/json"),
    NDJSON("application/x-ndjson"),
    CSV("text/csv; charset=utf-8"),
    TABLE("text/plain; charset=utf-8"),
    ARROW("application/vnd.apache.arrow.stream");

    private final String contentType;

    ResultFormat(String contentType) {
        this.contentType = contentType;
    }

    public static ResultFormat named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "json" -> JSON;
            case "ndjson" -> NDJSON;
            case "csv" -> CSV;
            case "table" -> TABLE;
            case "arrow" -> ARROW;
            default ->
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "there is no format \"%s\": use json, ndjson, csv, table or arrow".formatted(name));
        };
    }

    /** The format for an item of an Accept header, without its parameters, or null if there is none. */
    public static @Nullable ResultFormat forMediaType(String mediaType) {
        return switch (mediaType.toLowerCase(Locale.ROOT)) {
            case "application/json", "application/*", "*/*" -> JSON;
            case "application/x-ndjson", "application/ndjson", "application/jsonl" -> NDJSON;
            case "text/csv" -> CSV;
            case "text/plain", "text/*" -> TABLE;
            case "application/vnd.apache.arrow.stream" -> ARROW;
            default -> null;
        };
    }

    public String contentType() {
        return contentType;
    }

    /** With {@code forSpreadsheet}, CSV marks its encoding and keeps text from being read as a formula. */
    public ResultWriter writer(TextBuffer out, boolean forSpreadsheet) {
        return switch (this) {
            case JSON -> new JsonWriter(out);
            case NDJSON -> new NdjsonWriter(out);
            case CSV -> new CsvWriter(out, forSpreadsheet);
            case TABLE -> new AlignedWriter(out);
            case ARROW -> new ArrowWriter(out);
        };
    }
}
