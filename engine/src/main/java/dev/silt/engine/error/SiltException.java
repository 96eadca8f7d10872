package dev.silt.engine.error;

import org.jspecify.annotations.Nullable;

/** A failure to show to a user. The message names the cause and, where there is one, the cure. */
public final class SiltException extends RuntimeException {
    /** A place in the user's text, counted from 1. */
    public record Position(int line, int column) {}

    private static final int MAX_MESSAGE_LENGTH = 4000;

    private final ErrorCode code;
    private final String message;
    private final @Nullable Position position;

    public SiltException(ErrorCode code, String message) {
        this(code, message, null, null);
    }

    public SiltException(ErrorCode code, String message, @Nullable Throwable cause) {
        this(code, message, cause, null);
    }

    private SiltException(ErrorCode code, String message, @Nullable Throwable cause, @Nullable Position position) {
        super(shortened(message), cause);
        this.code = code;
        this.message = shortened(message);
        this.position = position;
    }

    /** A message may quote a user's text of any length, and is kept in logs and tables. Its end holds the cure. */
    private static String shortened(String message) {
        if (message.length() <= MAX_MESSAGE_LENGTH
                || message.codePointCount(0, message.length()) <= MAX_MESSAGE_LENGTH) {
            return message;
        }
        int kept = MAX_MESSAGE_LENGTH / 2 - 1;
        return message.substring(0, message.offsetByCodePoints(0, kept))
                + "…"
                + message.substring(message.offsetByCodePoints(message.length(), -kept));
    }

    public ErrorCode code() {
        return code;
    }

    @Override
    public String getMessage() {
        return message;
    }

    public @Nullable Position position() {
        return position;
    }

    /** The same failure, placed in the user's text. */
    public SiltException at(int line, int column) {
        return new SiltException(code, message, this, new Position(line, column));
    }

    /** The same failure, with {@code context} (such as a column's name) before the message. */
    public SiltException in(String context) {
        return new SiltException(code, context + ": " + message, this, position);
    }

    public SiltException inTable(String table) {
        return in("table \"" + table + "\"");
    }
}
