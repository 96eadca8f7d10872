package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.parse.Identifiers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the engine runs on arrays, which it holds as {@link ArrayText}. */
final class ArrayFunctions {
    static final ScalarFunction CARDINALITY =
            RowCalls.function("cardinality", row -> row.setLong(elements(row, 0).size()));

    /** The length of an array that is spread over a number of rows or comparisons fixed ahead. */
    static final ScalarFunction BOUNDED_LENGTH = RowCalls.function("bounded_length", row -> {
        if (elements(row, 0).size() > row.getLong(1)) {
            throw new SiltException(ErrorCode.UNSUPPORTED, "not supported: expanding an array from another query");
        }
        row.setLong(elements(row, 0).size());
    });

    /** The position counts from 1. */
    static final ScalarFunction ELEMENT = RowCalls.function("array_element", row -> {
        List<@Nullable String> elements = elements(row, 0);
        long position = row.getLong(1);
        RowCalls.setText(row, position < 1 || position > elements.size() ? null : elements.get((int) position - 1));
    });

    static final ScalarFunction TO_STRING = RowCalls.function(
            "array_to_string",
            row -> row.setString(
                    elements(row, 0).stream().filter(Objects::nonNull).collect(Collectors.joining(row.getString(1)))));

    static final ScalarFunction FROM_STRING = RowCalls.function("string_to_array", row -> {
        String text = row.getString(0);
        String separator = row.getString(1);
        row.checkSize((long) text.length() * 3);
        List<String> parts = separator.isEmpty() ? List.of(text) : List.of(text.split(Pattern.quote(separator), -1));
        row.setString(ArrayText.print(text.isEmpty() ? List.of() : parts));
    });

    static final ScalarFunction PARSE_IDENT = RowCalls.function(
            "parse_ident", row -> row.setString(ArrayText.print(Identifiers.split(row.getString(0)))));

    /** A NULL array counts as empty beside another. */
    static final ScalarFunction CONCATENATE = RowCalls.function(
            "array_cat",
            row -> {
                List<@Nullable String> all = new ArrayList<>();
                for (int argument = 0; argument < 2; argument++) {
                    all.addAll(row.isNull(argument) ? List.of() : elements(row, argument));
                }
                RowCalls.setText(row, row.isNull(0) && row.isNull(1) ? null : ArrayText.print(all));
            },
            ScalarFunction.Trait.ACCEPTS_NULLS);

    /** Takes the number of a subquery's rows, and any one of its values. The order of several would be lost. */
    static final ScalarFunction OF_SUBQUERY = RowCalls.function(
            "array",
            row -> {
                if (row.getLong(0) > 1) {
                    throw new SiltException(
                            ErrorCode.UNSUPPORTED, "not supported: an ARRAY of several rows; use string_agg");
                }
                String value = row.isNull(1) ? null : row.getString(1);
                row.setString(ArrayText.print(Collections.nCopies((int) row.getLong(0), value)));
            },
            ScalarFunction.Trait.ACCEPTS_NULLS);

    static final ScalarFunction PAIR = RowCalls.function(
            "_pg_expandarray", row -> row.setString(ArrayText.print(List.of(row.getLong(0), row.getLong(1)))));

    private record Parsed(List<@Nullable String> elements) {}

    private ArrayFunctions() {}

    static List<@Nullable String> elements(String text, DataType type) {
        return type.equals(ArrayText.VECTOR) ? Arrays.asList(text.split(" ", -1)) : ArrayText.parse(text);
    }

    private static List<@Nullable String> elements(Row row, int argument) {
        return row.parsed(argument, Parsed.class, text -> new Parsed(elements(text, row.type(argument))))
                .elements();
    }
}
