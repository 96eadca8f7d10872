package dev.silt.api.spelling;

import org.jspecify.annotations.Nullable;

/**
 * How a column's numbers and dates are written.
 *
 * @param groupsThousands whether the other mark is known to group thousands, which decides {@code 1,234}
 * @param dayFirst decides {@code 01/02/2024}; null if nothing tells
 */
public record Spelling(
        boolean decimalComma,
        boolean groupsThousands,
        @Nullable Boolean dayFirst) {
    /** As programs write. */
    public static final Spelling PLAIN = new Spelling(false, false, null);
}
