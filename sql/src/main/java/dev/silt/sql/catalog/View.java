package dev.silt.sql.catalog;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * A stored view.
 *
 * @param horizons for each table that it reads, the first column id that did not exist when the view was made. Hiding
 *     later columns keeps the meaning of {@code *} and of unqualified names.
 */
public record View(String name, List<String> columns, String text, Map<String, Integer> horizons) {
    /** Where views lie among the database's properties, under their folded names. */
    public static final String NAMESPACE = "views";

    private static final ObjectMapper JSON = new ObjectMapper();

    public static View decode(String stored) {
        try {
            return JSON.readValue(stored, View.class);
        } catch (IOException e) {
            throw new SiltException(ErrorCode.CORRUPT_DATA, "a stored view cannot be read: " + stored, e);
        }
    }

    public String encode() {
        return JSON.valueToTree(this).toString();
    }
}
