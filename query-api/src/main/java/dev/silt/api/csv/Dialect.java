package dev.silt.api.csv;

import dev.silt.engine.schema.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file is laid out.
 *
 * @param fields the column of each field of a row; null for padding, which must be empty
 * @param spaced whether a space follows each delimiter, as the header shows
 * @param preambleBytes what comes before the first row: a title and the header
 */
record Dialect(
        byte delimiter,
        boolean header,
        List<@Nullable Column> fields,
        boolean decimalComma,
        boolean spaced,
        int preambleBytes,
        int preambleLines) {}
