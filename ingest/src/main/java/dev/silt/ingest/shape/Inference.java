package dev.silt.ingest.shape;

import dev.silt.engine.type.DataType;
import dev.silt.ingest.json.JsonReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds, for a row without a schema, types that hold its values just as they are written. */
public final class Inference {
    /** The most characters that the 16 bytes of a decimal take in base64. */
    private static final int MAX_DECIMAL_CHARACTERS = 24;

    private static final int MAX_NUMBER_CHARACTERS = 60;

    private Inference() {}

    /**
     * A member that is not null.
     *
     * @param type null if the value reads more than one way
     * @param example how the value begins
     */
    public record Guess(String name, @Nullable DataType type, String example) {}

    /** Reads the object that comes next. Debezium writes decimals and bytes as base64, and only floats as fractions. */
    public static List<Guess> guess(JsonReader json, boolean debezium) {
        List<Guess> guesses = new ArrayList<>();
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            json.readName();
            String name = json.textAsString();
            if (!json.tryNull()) {
                int first = json.peek();
                json.readText();
                String text = json.textAsString();
                DataType type = switch (first) {
                    case 't', 'f' -> DataType.BOOLEAN;
                    case '{' -> debezium && text.contains("\"scale\"") ? null : DataType.JSON;
                    case '[' -> DataType.JSON;
                    case '"' -> debezium && mayBeBase64(text) ? null : DataType.VARCHAR;
                    default -> numberType(text, debezium);
                };
                guesses.add(new Guess(name, type, text.length() > 40 ? text.substring(0, 40) + "…" : text));
            }
        }
        return guesses;
    }

    private static boolean mayBeBase64(String text) {
        return text.length() % 4 == 0
                && (text.endsWith("=") || text.length() <= MAX_DECIMAL_CHARACTERS)
                && text.matches("[A-Za-z0-9+/]+={0,2}");
    }

    private static DataType numberType(String text, boolean debezium) {
        if (text.length() > MAX_NUMBER_CHARACTERS || text.contains("e") || text.contains("E")) {
            return DataType.DOUBLE;
        }
        BigDecimal number = new BigDecimal(text);
        if (number.scale() == 0) {
            return number.unscaledValue().bitLength() < Long.SIZE
                    ? DataType.BIGINT
                    : DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0);
        }
        return debezium || number.scale() > Field.UNCONSTRAINED_DECIMAL.scale()
                ? DataType.DOUBLE
                : Field.UNCONSTRAINED_DECIMAL;
    }
}
