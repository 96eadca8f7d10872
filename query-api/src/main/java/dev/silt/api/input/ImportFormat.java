package dev.silt.api.input;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Locale;

/** The formats that can be imported. */
public enum ImportFormat {
    CSV,
    NDJSON,
    PARQUET;

    public static ImportFormat named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "csv" -> CSV;
            case "ndjson", "jsonl", "json" -> NDJSON;
            case "parquet" -> PARQUET;
            default ->
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "the format \"%s\" cannot be imported: use csv, ndjson or parquet".formatted(name));
        };
    }

    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
