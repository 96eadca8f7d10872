package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.simd.ByteSearch;
import dev.silt.engine.text.Utf8;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A LIKE pattern whose escape character is the backslash. Case is folded for ASCII alone, as the C collation does. */
public final class LikePattern {
    private static final int MAX_BYTES = 10_000;
    private static final int ANY_RUN = 256;
    private static final int ANY_CHARACTER = 257;

    // Bytes, and the two wildcards.
    private final int[] tokens;
    private final boolean ignoreCase;
    private final boolean hasUnderscore;
    // The plain text around the percent signs, when there is no underscore. The first and last are anchored.
    private final ByteSearch[] segments;
    private final ByteSearch longestRun;

    public LikePattern(byte[] pattern, boolean ignoreCase, boolean simd) {
        this.ignoreCase = ignoreCase;
        tokens = tokenize(pattern, ignoreCase);
        hasUnderscore = Arrays.stream(tokens).anyMatch(token -> token == ANY_CHARACTER);
        List<ByteSearch> runs = new ArrayList<>();
        int start = 0;
        for (int at = 0; at <= tokens.length; at++) {
            if (at == tokens.length || tokens[at] >= ANY_RUN) {
                runs.add(new ByteSearch(bytes(start, at), ignoreCase, simd));
                start = at + 1;
            }
        }
        segments = runs.toArray(ByteSearch[]::new);
        ByteSearch longest = segments[0];
        for (ByteSearch segment : segments) {
            longest = segment.length() > longest.length() ? segment : longest;
        }
        longestRun = longest;
    }

    /** The bytes before the first wildcard. */
    public byte[] prefix() {
        return bytes(0, segments[0].length());
    }

    /** Whether everything that starts with the prefix matches. */
    public boolean isPrefixOnly() {
        return tokens.length == segments[0].length() + 1 && !hasUnderscore;
    }

    /** Text that every match contains, if searching for it is quicker than testing the value's two ends. */
    @Nullable
    ByteSearch requiredRun() {
        boolean anchored = segments[0].length() > 0 || segments[segments.length - 1].length() > 0;
        return anchored || longestRun.length() == 0 ? null : longestRun;
    }

    boolean matches(byte[] data, int from, int to, Effort effort) {
        ByteSearch head = segments[0];
        ByteSearch tail = segments[segments.length - 1];
        if (segments.length == 1) {
            return to - from == head.length() && head.isAt(data, from);
        }
        int at = from + head.length();
        int end = to - tail.length();
        if (at > end || !head.isAt(data, from) || !tail.isAt(data, end)) {
            return false;
        }
        if (hasUnderscore) {
            return matchesTokens(data, from, to, effort);
        }
        for (int i = 1; i < segments.length - 1; i++) {
            int found = segments[i].indexIn(data, at, end);
            if (found < 0) {
                return false;
            }
            at = found + segments[i].length();
        }
        return true;
    }

    /** Only the latest percent sign ever needs to take more, so there is no deeper backtracking. */
    private boolean matchesTokens(byte[] data, int from, int to, Effort effort) {
        int token = 0;
        int at = from;
        int retryToken = -1;
        int retryAt = 0;
        while (at < to) {
            int expected = token < tokens.length ? tokens[token] : -1;
            if (expected == ANY_RUN) {
                retryToken = ++token;
                retryAt = at;
            } else if (expected == ANY_CHARACTER) {
                at = Utf8.skip(data, at, to, 1);
                token++;
            } else if (expected == ((ignoreCase ? ByteSearch.toLower(data[at]) : data[at]) & 0xFF)) {
                at++;
                token++;
            } else if (retryToken < 0) {
                return false;
            } else {
                effort.spend(token - retryToken);
                retryAt = Utf8.skip(data, retryAt, to, 1);
                at = retryAt;
                token = retryToken;
            }
        }
        while (token < tokens.length && tokens[token] == ANY_RUN) {
            token++;
        }
        return token == tokens.length;
    }

    private byte[] bytes(int from, int to) {
        byte[] bytes = new byte[to - from];
        for (int i = from; i < to; i++) {
            bytes[i - from] = (byte) tokens[i];
        }
        return bytes;
    }

    private static int[] tokenize(byte[] pattern, boolean ignoreCase) {
        if (pattern.length > MAX_BYTES) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a LIKE pattern can have at most %d bytes".formatted(MAX_BYTES));
        }
        int[] tokens = new int[pattern.length];
        int count = 0;
        for (int at = 0; at < pattern.length; at++) {
            if (pattern[at] == '%' || pattern[at] == '_') {
                tokens[count++] = pattern[at] == '%' ? ANY_RUN : ANY_CHARACTER;
                continue;
            }
            if (pattern[at] == '\\' && ++at == pattern.length) {
                throw new SiltException(ErrorCode.INVALID_VALUE, "a LIKE pattern must not end in its escape character");
            }
            tokens[count++] = (ignoreCase ? ByteSearch.toLower(pattern[at]) : pattern[at]) & 0xFF;
        }
        return Arrays.copyOf(tokens, count);
    }
}
