package dev.silt.api.csv;

import dev.silt.api.csv.Sample.Row;
import org.jspecify.annotations.Nullable;

/**
 * How a file is laid out.
 *
 * @param spaced whether a space follows each delimiter, as the header shows
 * @param width the fields of each row
 * @param preambleBytes what comes before the first row: a title and the header
 */
record Dialect(byte delimiter, boolean header, boolean spaced, int width, int preambleBytes, int preambleLines) {
    static Dialect of(Sample sample, @Nullable Row header, int width) {
        return header == null
                ? new Dialect(sample.delimiter(), false, false, width, 0, 0)
                : new Dialect(sample.delimiter(), true, sample.spaced(), width, header.endBytes(), header.endLines());
    }
}
