package dev.silt.api.postgres;

/** A failure that only this protocol knows. A fatal one ends the connection. */
final class ProtocolException extends RuntimeException {
    private final String sqlState;
    private final String message;
    private final boolean fatal;

    ProtocolException(String sqlState, String message) {
        this(sqlState, message, false);
    }

    private ProtocolException(String sqlState, String message, boolean fatal) {
        super(message);
        this.sqlState = sqlState;
        this.message = message;
        this.fatal = fatal;
    }

    static ProtocolException fatal(String sqlState, String message) {
        return new ProtocolException(sqlState, message, true);
    }

    static ProtocolException violation(String message) {
        return new ProtocolException(SqlState.PROTOCOL_VIOLATION, message);
    }

    String sqlState() {
        return sqlState;
    }

    @Override
    public String getMessage() {
        return message;
    }

    boolean isFatal() {
        return fatal;
    }
}
