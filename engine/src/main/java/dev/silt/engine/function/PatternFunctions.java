package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.BOOLEAN;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.VARCHAR;

import com.google.re2j.Matcher;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.kernel.Like;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** LIKE, SIMILAR TO and regular expressions. The value comes first, and the pattern second. */
final class PatternFunctions {
    private static final List<DataType> TWO_TEXTS = List.of(VARCHAR, VARCHAR);
    private static final List<DataType> THREE_TEXTS = List.of(VARCHAR, VARCHAR, VARCHAR);

    private PatternFunctions() {}

    static void register(FunctionLibrary library) {
        like(library, "like", "~~", false);
        like(library, "ilike", "~~*", true);
        library.add("like_escape", TWO_TEXTS, VARCHAR, PatternFunctions::escapeLike);
        library.addOptional("similar_to_escape", 1, TWO_TEXTS, VARCHAR, PatternFunctions::similarToRegex);
        for (List<DataType> parameters : List.of(TWO_TEXTS, THREE_TEXTS)) {
            library.define("similar_to", parameters, arguments -> {
                Expression regex = FunctionCatalog.call("similar_to_escape", arguments.subList(1, arguments.size()));
                return FunctionLibrary.call("~", arguments.getFirst(), regex);
            });
        }
        match(library, "~", "");
        match(library, "~*", "i");
        for (String operator : List.of("~", "~*", "~~", "~~*")) {
            library.define("!" + operator, TWO_TEXTS, arguments -> new Not(FunctionCatalog.call(operator, arguments)));
        }
        library.addOptional(
                "regexp_like",
                2,
                THREE_TEXTS,
                BOOLEAN,
                row -> row.setBoolean(
                        matcher(row, row.getString(0), flags(row, 2)).find()));
        library.addOptional(
                "regexp_replace", 3, List.of(VARCHAR, VARCHAR, VARCHAR, VARCHAR), VARCHAR, PatternFunctions::replace);
        library.addOptional(
                "regexp_count", 2, List.of(VARCHAR, VARCHAR, BIGINT, VARCHAR), INTEGER, PatternFunctions::count);
        library.addOptional(
                "regexp_substr",
                2,
                List.of(VARCHAR, VARCHAR, BIGINT, BIGINT, VARCHAR, BIGINT),
                VARCHAR,
                PatternFunctions::nthMatch);
        library.add("substring", TWO_TEXTS, VARCHAR, row -> {
            Matcher matcher = matcher(row, row.getString(0), "");
            setGroup(row, matcher.find() ? matcher.group(Math.min(1, matcher.groupCount())) : null);
        });
    }

    private static void match(FunctionLibrary library, String operator, String flags) {
        ScalarFunction function = new ScalarFunction(
                operator,
                RowKernels.of(row ->
                        row.setBoolean(matcher(row, row.getString(0), flags).find())));
        library.define(
                operator,
                TWO_TEXTS,
                arguments -> RegexShortcuts.rewrite(new Call(function, arguments, BOOLEAN), !flags.isEmpty()));
    }

    private static void like(FunctionLibrary library, String name, String operator, boolean ignoreCase) {
        library.addKernel(name + " " + operator, TWO_TEXTS, BOOLEAN, (_, _, context) -> new Like(ignoreCase, context));
        library.define(name, THREE_TEXTS, arguments -> {
            Expression pattern = FunctionLibrary.call("like_escape", arguments.get(1), arguments.get(2));
            return FunctionLibrary.call(name, arguments.get(0), ConstantFolder.fold(pattern));
        });
    }

    private static int escapeCharacter(Row row) {
        String escape = row.argumentCount() == 1 ? "\\" : row.getString(1);
        if (escape.codePointCount(0, escape.length()) > 1) {
            throw FunctionLibrary.invalid("an escape must be one character, or empty");
        }
        return escape.isEmpty() ? -1 : escape.codePointAt(0);
    }

    /** Rewrites a pattern to use the backslash as its escape character. */
    private static void escapeLike(Row row) {
        int escape = escapeCharacter(row);
        StringBuilder pattern = new StringBuilder();
        boolean escaped = false;
        for (int character : row.getString(0).codePoints().toArray()) {
            boolean escapes = character == escape && !escaped;
            if (escapes || (character == '\\' && !escaped)) {
                pattern.append('\\');
            }
            if (!escapes) {
                pattern.appendCodePoint(character);
            }
            escaped = escapes;
        }
        row.setString(pattern.toString());
    }

    private static void similarToRegex(Row row) {
        int escape = escapeCharacter(row);
        StringBuilder regex = new StringBuilder("^(?:");
        boolean escaped = false;
        boolean inClass = false;
        for (int character : row.getString(0).codePoints().toArray()) {
            if (escaped) {
                regex.append(character < 0x80 ? "\\" : "").appendCodePoint(character);
            } else if (character != escape) {
                inClass = inClass ? character != ']' : character == '[';
                regex.append(character == '\\' || (!inClass && ".^$".indexOf(character) >= 0) ? "\\" : "");
                boolean wildcard = !inClass && (character == '%' || character == '_');
                regex.append(!wildcard ? Character.toString(character) : character == '%' ? ".*" : ".");
            }
            escaped = !escaped && character == escape;
        }
        row.setString(regex + ")$");
    }

    private static Matcher matcher(Row row, String text, String flags) {
        return row.parsed(1, Regex.class, Regex::new).matcher(text, flags, row.effort());
    }

    private static String flags(Row row, int argument) {
        return argument < row.argumentCount() ? row.parsed(argument, String.class, flags -> flags) : "";
    }

    private static void replace(Row row) {
        String text = row.getString(0);
        String flags = flags(row, 3);
        String template = row.parsed(2, String.class, replacement -> replacement);
        Matcher matcher = matcher(row, text, flags);
        StringBuilder out = new StringBuilder();
        int copied = 0;
        for (boolean more = true; more && matcher.find(); more = flags.indexOf('g') >= 0) {
            out.append(text, copied, matcher.start());
            copied = matcher.end();
            for (int at = 0; at < template.length(); at++) {
                int code = template.charAt(at) == '\\' && at + 1 < template.length()
                        ? "&123456789\\".indexOf(template.charAt(at + 1))
                        : -1;
                at += code < 0 ? 0 : 1;
                if (code < 0 || code > 9) {
                    out.append(template.charAt(at));
                } else if (code <= matcher.groupCount() && matcher.start(code) >= 0) {
                    row.checkSize((long) out.length() + matcher.end(code) - matcher.start(code));
                    out.append(text, matcher.start(code), matcher.end(code));
                }
            }
            row.checkSize(out.length());
        }
        row.setString(out.append(text, copied, text.length()).toString());
    }

    private static void count(Row row) {
        String text = row.getString(0);
        Matcher matcher = matcher(row, text, flags(row, 3));
        int count = 0;
        for (boolean found = findFromStart(row, text, matcher); found; found = matcher.find()) {
            count++;
        }
        row.setLong(count);
    }

    private static void nthMatch(Row row) {
        String text = row.getString(0);
        Matcher matcher = matcher(row, text, flags(row, 4));
        long occurrence = atLeast(row, 3, 1);
        long group = atLeast(row, 5, 0);
        boolean found = findFromStart(row, text, matcher);
        for (long skipped = 1; found && skipped < occurrence; skipped++) {
            found = matcher.find();
        }
        boolean exists = found && group <= Math.max(1, matcher.groupCount());
        setGroup(row, exists ? matcher.group((int) Math.min(group, matcher.groupCount())) : null);
    }

    private static boolean findFromStart(Row row, String text, Matcher matcher) {
        long skipped = atLeast(row, 2, 1) - 1;
        return skipped <= text.codePointCount(0, text.length())
                && matcher.find(text.offsetByCodePoints(0, (int) skipped));
    }

    /** An optional argument, whose least value is also its default. */
    private static long atLeast(Row row, int argument, long least) {
        long value = argument < row.argumentCount() ? row.getLong(argument) : least;
        if (value < least) {
            throw FunctionLibrary.invalid(
                    "argument " + (argument + 1) + " must be at least " + least + ", not " + value);
        }
        return value;
    }

    private static void setGroup(Row row, @Nullable String group) {
        if (group == null) {
            row.setNull();
        } else {
            row.setString(group);
        }
    }
}
