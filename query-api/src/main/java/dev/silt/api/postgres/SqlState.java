package dev.silt.api.postgres;

import dev.silt.engine.error.ErrorCode;
import dev.silt.sql.Session;
import dev.silt.sql.spi.TransactionState;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's error codes. */
final class SqlState {
    static final String CONNECTION_FAILURE = "08006";
    static final String PROTOCOL_VIOLATION = "08P01";
    static final String FEATURE_NOT_SUPPORTED = "0A000";
    static final String INVALID_ENCODING = "22021";
    static final String INVALID_BINARY = "22P03";
    static final String IDLE_IN_TRANSACTION = "25P03";
    static final String UNKNOWN_STATEMENT = "26000";
    static final String INVALID_AUTHORIZATION = "28000";
    static final String UNKNOWN_PORTAL = "34000";
    static final String DUPLICATE_PORTAL = "42P03";
    static final String DUPLICATE_STATEMENT = "42P05";
    static final String TOO_MANY_CONNECTIONS = "53300";
    static final String LIMIT_EXCEEDED = "54000";
    static final String NOT_IN_STATE = "55000";
    static final String SHUTDOWN = "57P01";
    static final String CANNOT_CONNECT_NOW = "57P03";
    static final String IDLE_SESSION = "57P05";

    private SqlState() {}

    /** The session is as the failure found it, and null during the login. */
    static String of(ErrorCode code, @Nullable Session session) {
        return switch (code) {
            case SYNTAX_ERROR -> "42601";
            case UNSUPPORTED -> FEATURE_NOT_SUPPORTED;
            case UNKNOWN_TABLE -> "42P01";
            case UNKNOWN_COLUMN -> "42703";
            case UNKNOWN_FUNCTION -> "42883";
            case UNKNOWN_TYPE, UNKNOWN_SOURCE, NOT_FOUND -> "42704";
            case AMBIGUOUS_NAME -> "42702";
            case ALREADY_EXISTS -> "42P07";
            case IN_USE -> "2BP01";
            case INVALID_DEFINITION -> "42P16";
            case INVALID_OPTION -> "22023";
            case INVALID_REQUEST -> "42P02";
            case FORBIDDEN -> "42501";
            case UNAUTHENTICATED -> "28P01";
            case INVALID_TRANSACTION_STATE -> ofTransaction(session);
            case TYPE_MISMATCH -> "42804";
            case INVALID_VALUE -> "22P02";
            case OUT_OF_RANGE -> "22003";
            case DIVISION_BY_ZERO -> "22012";
            case TOO_MANY_ROWS -> "21000";
            case NOT_NULL_VIOLATION -> "23502";
            case DUPLICATE_KEY -> "23505";
            case LIMIT_EXCEEDED -> LIMIT_EXCEEDED;
            case CANCELLED -> "57014";
            case OVERLOADED -> "53000";
            case STORAGE_FAILURE -> "58030";
            case DISK_FULL -> "53100";
            case SNAPSHOT_TOO_OLD -> "72000";
            case CORRUPT_DATA -> "XX001";
            default ->
                switch (code.category()) {
                    case REQUEST -> "42000";
                    case CONFLICT -> "40001";
                    case TIMEOUT -> "57014";
                    case UNAVAILABLE -> CANNOT_CONNECT_NOW;
                    case INTERNAL -> "XX000";
                };
        };
    }

    private static String ofTransaction(@Nullable Session session) {
        if (session != null && session.transactionState() == TransactionState.FAILED) {
            return "25P02";
        }
        return session != null && session.settings().isReadOnly() ? "25006" : "25001";
    }
}
