package dev.silt.sql.parse;

import dev.silt.engine.schema.Names;
import java.util.Collection;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds the name that a user probably meant. */
public final class Suggestions {
    private Suggestions() {}

    /** The end of an error message that offers the nearest candidate, or nothing if none is near. */
    public static String nearest(String name, Collection<String> candidates) {
        if (name.length() > Lexer.MAX_NAME_LENGTH) {
            return "";
        }
        String wanted = Names.fold(name);
        int least = 1 + (wanted.length() <= 3 ? 1 : wanted.length() <= 8 ? 2 : 3);
        String best = null;
        for (String candidate : candidates) {
            int distance = distance(wanted, Names.fold(candidate));
            if (distance < least && distance < wanted.length()) {
                least = distance;
                best = candidate;
            }
        }
        return best == null ? "" : "; did you mean \"%s\"?".formatted(best);
    }

    private static int distance(String left, String right) {
        return LevenshteinDistance.getDefaultInstance().apply(left, right);
    }
}
