package dev.silt.server.client;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * SQL text, cut into requests. A transaction stays in one, since none outlives its request.
 *
 * @param inStatement whether the text ends before a statement's semicolon, or inside a quote or comment
 * @param inTransaction whether the last part is a transaction without an end
 * @param firstHiddenQuery where the first query inside a transaction starts, or -1
 */
record Script(List<Part> parts, boolean inStatement, boolean inTransaction, int firstHiddenQuery) {
    private static final Set<String> QUERY_KEYWORDS =
            Set.of("SELECT", "WITH", "VALUES", "TABLE", "(", "SHOW", "DESCRIBE", "EXPLAIN");
    private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_$]*");
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$([A-Za-z_]\\w*)?\\$");

    /** The text from {@code start} up to {@code end}, whose first word, in upper case, is {@code keyword}. */
    record Part(int start, int end, String keyword) {}

    static Script split(String text) {
        List<Part> parts = new ArrayList<>();
        int partStart = -1;
        String partKeyword = "";
        boolean inStatement = false;
        boolean inTransaction = false;
        int firstHiddenQuery = -1;
        int position = 0;
        while (position < text.length()) {
            char character = text.charAt(position);
            int end = tokenEnd(text, position);
            if (character == ';') {
                inStatement = false;
                if (!inTransaction && partStart >= 0) {
                    parts.add(new Part(partStart, end, partKeyword));
                    partStart = -1;
                }
            } else if (!inStatement && (end < 0 || !isSpaceOrComment(text, position))) {
                inStatement = true;
                String keyword = end < 0 ? "" : text.substring(position, end).toUpperCase(Locale.ROOT);
                inTransaction = switch (keyword) {
                    case "BEGIN", "START" -> true;
                    case "COMMIT", "END", "ROLLBACK", "ABORT" -> false;
                    default -> inTransaction;
                };
                if (inTransaction && firstHiddenQuery < 0 && QUERY_KEYWORDS.contains(keyword)) {
                    firstHiddenQuery = position;
                }
                if (partStart < 0) {
                    partStart = position;
                    partKeyword = keyword;
                }
            }
            position = end < 0 ? text.length() : end;
        }
        if (partStart >= 0) {
            parts.add(new Part(partStart, text.length(), partKeyword));
        }
        return new Script(parts, inStatement, inTransaction, firstHiddenQuery);
    }

    /** A request's answer is that of its last statement, so such a query's rows would go missing without a word. */
    void refuseQueriesInTransactions(String text) {
        if (firstHiddenQuery >= 0) {
            String before = text.substring(0, firstHiddenQuery);
            throw new SiltException(
                            ErrorCode.INVALID_TRANSACTION_STATE,
                            "a transaction is sent whole, so a query inside it cannot show its rows:"
                                    + " run it after COMMIT, or use psql")
                    .at(lineBreaks(before) + 1, before.length() - before.lastIndexOf('\n'));
        }
    }

    static int lineBreaks(CharSequence text) {
        return (int) text.chars().filter(character -> character == '\n').count();
    }

    private static boolean isSpaceOrComment(String text, int position) {
        return Character.isWhitespace(text.charAt(position))
                || text.startsWith("--", position)
                || text.startsWith("/*", position);
    }

    /** Where the token at {@code start} ends, or -1 for a quote or comment that is never closed. */
    private static int tokenEnd(String text, int start) {
        char first = text.charAt(start);
        if (text.startsWith("--", start)) {
            int lineEnd = text.indexOf('\n', start);
            return lineEnd < 0 ? text.length() : lineEnd;
        }
        if (text.startsWith("/*", start)) {
            return commentEnd(text, start);
        }
        if (first == '\'' || first == '"') {
            return after(text, String.valueOf(first), start + 1);
        }
        if (text.regionMatches(true, start, "E'", 0, 2)) {
            return escapedStringEnd(text, start + 2);
        }
        if (first == '$' || first == '_' || Character.isLetter(first)) {
            Matcher token = (first == '$' ? DOLLAR_QUOTE : WORD).matcher(text).region(start, text.length());
            if (token.lookingAt()) {
                return first == '$' ? after(text, token.group(), token.end()) : token.end();
            }
        }
        return start + 1;
    }

    private static int after(String text, String closer, int from) {
        int found = text.indexOf(closer, from);
        return found < 0 ? -1 : found + closer.length();
    }

    private static int escapedStringEnd(String text, int from) {
        int position = from;
        while (position < text.length()) {
            if (text.charAt(position) == '\\' || text.startsWith("''", position)) {
                position += 2;
            } else if (text.charAt(position++) == '\'') {
                return position;
            }
        }
        return -1;
    }

    /** Comments nest, as in PostgreSQL. */
    private static int commentEnd(String text, int start) {
        int depth = 0;
        int position = start;
        while (position < text.length()) {
            int change = text.startsWith("/*", position) ? 1 : text.startsWith("*/", position) ? -1 : 0;
            depth += change;
            position += change == 0 ? 1 : 2;
            if (depth == 0) {
                return position;
            }
        }
        return -1;
    }
}
