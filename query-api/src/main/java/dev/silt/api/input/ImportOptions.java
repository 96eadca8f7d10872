package dev.silt.api.input;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file. Whatever is null is detected.
 *
 * @param delimiter an ASCII character
 * @param nullText stands for NULL in CSV where it is not quoted, as an empty field always does
 */
public record ImportOptions(
        @Nullable ImportFormat format,
        @Nullable Character delimiter,
        @Nullable Boolean header,
        @Nullable Charset encoding,
        @Nullable Boolean decimalComma,
        @Nullable Boolean dayFirst,
        String nullText) {}
