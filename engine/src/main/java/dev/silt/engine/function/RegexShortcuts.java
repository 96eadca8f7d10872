package dev.silt.engine.function;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets LIKE, which searches many bytes at a time, do all or most of the work of a constant regular expression. */
final class RegexShortcuts {
    private static final String SPECIAL = "\\.[]{}()*+?^$|";
    private static final String QUANTIFIERS = "*+?{";

    private RegexShortcuts() {}

    /** An equal LIKE; or the match behind a LIKE for text that it requires; or else the match as it is. */
    static Expression rewrite(Call match, boolean ignoreCase) {
        Expression value = match.arguments().getFirst();
        if (!(match.arguments().get(1) instanceof Literal(DataType _, String regex))
                || Expressions.isVolatile(value)
                || (ignoreCase && regex.chars().anyMatch(character -> character >= 0x80))) {
            return match;
        }
        String like = ignoreCase ? "ilike" : "like";
        String equal = toLike(regex);
        if (equal != null) {
            return FunctionLibrary.call(like, value, Literal.of(equal));
        }
        String required = requiredText(regex);
        return required.isEmpty() || !isValid(regex)
                ? match
                : new And(List.of(FunctionLibrary.call(like, value, Literal.of("%" + required + "%")), match));
    }

    /** Null unless it has only plain text, dots, {@code .*}, {@code .+} and anchors at its ends. */
    private static @Nullable String toLike(String regex) {
        StringBuilder like = new StringBuilder(regex.startsWith("^") ? "" : "%");
        int at = regex.startsWith("^") ? 1 : 0;
        while (at < regex.length()) {
            int width = plainWidth(regex, at);
            if (width > 0) {
                appendPlain(like, regex.charAt(at + width - 1));
            } else if (regex.startsWith(".*", at) || regex.startsWith(".+", at)) {
                like.append(regex.startsWith(".+", at) ? "_%" : "%");
                width = 2;
            } else if (regex.charAt(at) == '.') {
                like.append('_');
                width = 1;
            } else {
                return regex.substring(at).equals("$") ? like.toString() : null;
            }
            at += width;
        }
        return like.append('%').toString();
    }

    /** The longest run of plain text before any group or escape that is not understood, as part of a LIKE pattern. */
    private static String requiredText(String regex) {
        String longest = "";
        StringBuilder run = new StringBuilder();
        int at = regex.contains("|") ? regex.length() : 0;
        while (at < regex.length()) {
            int width = plainWidth(regex, at);
            int next = at + width;
            boolean repeated = next < regex.length() && QUANTIFIERS.indexOf(regex.charAt(next)) >= 0;
            if (width > 0 && !repeated && !Character.isSurrogate(regex.charAt(at))) {
                appendPlain(run, regex.charAt(next - 1));
                longest = run.length() > longest.length() ? run.toString() : longest;
            } else if (width == 0 && regex.charAt(at) == '\\') {
                next = at + 1 < regex.length() && "dDsSwWyY".indexOf(regex.charAt(at + 1)) >= 0
                        ? at + 2
                        : regex.length();
                run.setLength(0);
            } else {
                next = width > 0 ? next : ".*+?^$".indexOf(regex.charAt(at)) >= 0 ? at + 1 : regex.length();
                run.setLength(0);
            }
            at = next;
        }
        return longest;
    }

    /** How many chars stand for one plain character here, or 0 if this is syntax. */
    private static int plainWidth(String regex, int at) {
        if (SPECIAL.indexOf(regex.charAt(at)) < 0) {
            return 1;
        }
        return regex.charAt(at) == '\\' && at + 1 < regex.length() && SPECIAL.indexOf(regex.charAt(at + 1)) >= 0
                ? 2
                : 0;
    }

    private static void appendPlain(StringBuilder like, char character) {
        like.append("%_\\".indexOf(character) >= 0 ? "\\" : "").append(character);
    }

    private static boolean isValid(String regex) {
        try {
            new Regex(regex).matcher("", "");
            return true;
        } catch (SiltException deferred) {
            return false;
        }
    }
}
