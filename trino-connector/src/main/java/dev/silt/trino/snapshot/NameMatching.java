package dev.silt.trino.snapshot;

import java.util.Locale;

/** Trino shows names in lower case, and Silt matches them without regard to case. */
final class NameMatching {
    private NameMatching() {}

    static String fold(String name) {
        return name.toLowerCase(Locale.ROOT);
    }
}
