package dev.silt.engine.function;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Effort;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A regular expression with PostgreSQL's defaults and flags, matched in linear time. It serves one thread. */
public final class Regex {
    // Counted repeats are expanded when compiled, and matching recurses over the result.
    private static final int MAX_SIZE = 4000;

    /** From here on, one match can take long enough to need cancelling. */
    private static final int LONG_TEXT = 50_000;

    private static final int STEPS_PER_CHARACTER = 100;

    private record CountedText(String text, Effort effort) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            effort.spend(STEPS_PER_CHARACTER);
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    private final String source;
    private String flags = "";
    private @Nullable Matcher matcher;

    Regex(String source) {
        this.source = source;
    }

    /** Fails if compiling the expression would take too much. */
    public static void requireSmall(String source) {
        new Regex(source).translate();
    }

    /** A matcher at the start of some text. It is valid until the next call. */
    Matcher matcher(String text, String newFlags, Effort effort) {
        effort.spend((long) STEPS_PER_CHARACTER * text.length());
        return matcher(text.length() < LONG_TEXT ? text : new CountedText(text, effort), newFlags);
    }

    Matcher matcher(CharSequence text, String newFlags) {
        if (matcher == null || !newFlags.equals(flags)) {
            matcher = compile(newFlags).matcher("");
            flags = newFlags;
        }
        return matcher.reset(text);
    }

    private Pattern compile(String letters) {
        boolean lazy = Stream.of("*?", "+?", "??", "}?").anyMatch(source::contains);
        int options = Pattern.DOTALL | (lazy ? 0 : Pattern.LONGEST_MATCH);
        for (int i = 0; i < letters.length(); i++) {
            options = switch (letters.charAt(i)) {
                case 'i' -> options | Pattern.CASE_INSENSITIVE;
                case 'c' -> options & ~Pattern.CASE_INSENSITIVE;
                case 'n', 'm' -> (options | Pattern.MULTILINE) & ~Pattern.DOTALL;
                case 's' -> (options | Pattern.DOTALL) & ~Pattern.MULTILINE;
                case 'g' -> options;
                default ->
                    throw FunctionLibrary.invalid("unknown regular expression flag \"" + letters.charAt(i) + "\"");
            };
        }
        try {
            return Pattern.compile(translate(), options);
        } catch (PatternSyntaxException malformed) {
            throw FunctionLibrary.invalid("invalid regular expression: " + malformed.getDescription());
        }
    }

    /** Rewrites PostgreSQL's word boundaries, and estimates the compiled size on the way. */
    private String translate() {
        StringBuilder translated = new StringBuilder();
        Deque<Long> groupStarts = new ArrayDeque<>();
        long size = 0;
        long lastAtom = 1;
        for (int at = 0; at < source.length(); at++) {
            int start = at;
            char next = source.charAt(at);
            size++;
            if (next == '{') {
                size += lastAtom * repeatCount(at + 1);
            }
            lastAtom = next == ')' && !groupStarts.isEmpty() ? size - groupStarts.pop() : 1;
            if (next == '(') {
                groupStarts.push(size);
            } else if (next == '[') {
                at = endOfClass(at);
            } else if (next == '\\' && at + 1 < source.length()) {
                at++;
            }
            String atom = source.substring(start, at + 1);
            translated.append(
                    switch (atom) {
                        case "\\y", "\\m", "\\M" -> "\\b";
                        case "\\Y" -> "\\B";
                        case "\\Z" -> "\\z";
                        case "\\Q" -> throw FunctionLibrary.invalid("invalid regular expression: unknown escape \\Q");
                        default -> atom;
                    });
            if (size > MAX_SIZE) {
                throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the regular expression is too complex");
            }
        }
        return translated.toString();
    }

    private long repeatCount(int from) {
        long most = 0;
        long number = 0;
        for (int at = from; at < source.length() && "0123456789,".indexOf(source.charAt(at)) >= 0; at++) {
            number = source.charAt(at) == ',' ? 0 : Math.min(MAX_SIZE, number * 10 + source.charAt(at) - '0');
            most = Math.max(most, number);
        }
        return most;
    }

    private int endOfClass(int open) {
        int at = open + (source.startsWith("[^", open) ? 2 : 1);
        for (boolean first = true; at < source.length() && (first || source.charAt(at) != ']'); first = false) {
            int named = source.startsWith("[:", at) ? source.indexOf(":]", at) : -1;
            at = named >= 0 ? named + 2 : at + (source.charAt(at) == '\\' ? 2 : 1);
        }
        return Math.min(at, source.length() - 1);
    }
}
