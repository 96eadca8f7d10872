package dev.silt.engine.schema;

import java.util.Locale;

/** Names keep their case and match without regard to it. */
public final class Names {
    private Names() {}

    /** The form under which two matching names are equal. */
    public static String fold(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    public static boolean match(String left, String right) {
        return fold(left).equals(fold(right));
    }
}
