package dev.silt.bench.peer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows of a result. A cell is null, a number, or a value whose text is what JSON would hold. */
public record Answer(List<List<@Nullable Object>> rows) {
    private static final JsonFactory JSON = new JsonFactory();
    private static final double TOLERANCE = 1e-9;

    /** Reads an object whose field {@code rowsField} is an array of arrays. Numbers keep their exact digits. */
    static Answer fromJson(byte[] json, String rowsField) throws IOException {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(json)) {
            parser.nextToken();
            for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                parser.nextToken();
                if (field.equals("error")) {
                    throw new IOException("the result ends in an error");
                }
                while (field.equals(rowsField) && parser.nextToken() == JsonToken.START_ARRAY) {
                    rows.add(readRow(parser));
                }
                parser.skipChildren();
            }
        }
        return new Answer(rows);
    }

    /** The one number of a result with one row. */
    public long number() {
        return new BigDecimal(String.valueOf(rows.getFirst().getFirst())).longValueExact();
    }

    /**
     * The first difference from the expected rows, in their order. Cells must be equal exactly, except that nine digits
     * suffice where a floating-point number is expected, since the order of adding changes its last ones.
     */
    public Optional<String> differenceFrom(Answer expected) {
        if (rows.size() != expected.rows.size()) {
            return Optional.of("%d rows, not %d".formatted(rows.size(), expected.rows.size()));
        }
        for (int index = 0; index < rows.size(); index++) {
            List<@Nullable Object> row = rows.get(index);
            List<@Nullable Object> wanted = expected.rows.get(index);
            boolean same = row.size() == wanted.size();
            for (int column = 0; same && column < row.size(); column++) {
                same = matches(row.get(column), wanted.get(column));
            }
            if (!same) {
                return Optional.of("row %d is %s, not %s".formatted(index + 1, row, wanted));
            }
        }
        return Optional.empty();
    }

    private static boolean matches(@Nullable Object actual, @Nullable Object expected) {
        if (actual == null || expected == null) {
            return actual == null && expected == null;
        }
        if (actual instanceof Number number && expected instanceof Double wanted) {
            return Math.abs(number.doubleValue() - wanted) <= TOLERANCE * Math.abs(wanted);
        }
        if (actual instanceof Number && expected instanceof Number) {
            return new BigDecimal(actual.toString()).compareTo(new BigDecimal(expected.toString())) == 0;
        }
        return !(actual instanceof Number || expected instanceof Number)
                && Objects.equals(actual.toString(), expected.toString());
    }

    private static List<@Nullable Object> readRow(JsonParser parser) throws IOException {
        List<@Nullable Object> row = new ArrayList<>();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            switch (token) {
                case VALUE_NULL -> row.add(null);
                case VALUE_NUMBER_INT -> row.add(parser.getNumberValue());
                case VALUE_NUMBER_FLOAT -> row.add(parser.getDecimalValue());
                default -> row.add(parser.getText());
            }
        }
        return row;
    }
}
