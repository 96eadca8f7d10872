package dev.silt.sql.spi;

/** Where a session stands. */
public enum TransactionState {
    IDLE,
    /** Statements that were sent together, and so commit together, without a BEGIN. */
    IMPLICIT,
    OPEN,
    /** Rolled back after an error, and refusing every statement until it is ended. */
    FAILED
}
