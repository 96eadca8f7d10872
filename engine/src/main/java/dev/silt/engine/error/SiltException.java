package dev.silt.engine.error;

import org.jspecify.annotations.Nullable;

/** A failure to show to a user. The message names the cause and, where there is one, the cure. */
public final class SiltException extends RuntimeException {
    /** A place in the user's text, counted from 1. */
    public record Position(int line, int column) {}

    private final ErrorCode code;
    private final String message;
    private final @Nullable Position position;

    public SiltException(ErrorCode code, String message) {
        this(code, message, null, null);
    }

    public SiltException(ErrorCode code, String message, Throwable cause) {
        this(code, message, cause, null);
    }

    private SiltException(ErrorCode code, String message, @Nullable Throwable cause, @Nullable Position position) {
        super(message, cause);
        this.code = code;
        this.message = message;
        this.position = position;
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
