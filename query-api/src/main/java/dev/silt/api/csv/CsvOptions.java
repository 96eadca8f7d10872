package dev.silt.api.csv;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file. Whatever is null is detected.
 *
 * @param delimiter an ASCII character
 * @param nullText stands for NULL where it is not quoted, as an empty field always does
 */
public record CsvOptions(
        @Nullable Character delimiter,
        @Nullable Boolean header,
        @Nullable Charset encoding,
        @Nullable Boolean decimalComma,
        String nullText) {
    public static final CsvOptions DETECT = new CsvOptions(null, null, null, null, "");
}
