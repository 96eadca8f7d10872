package dev.silt.engine.table;

import dev.silt.engine.error.SiltException;

/** Hears of a change that breaks a constraint, in no particular order. If it returns, that change alone is left out. */
@FunctionalInterface
public interface RejectionHandler {
    /** Fails the whole batch, which then changes nothing. */
    RejectionHandler FAIL = (_, cause) -> {
        throw cause;
    };

    void reject(int row, SiltException cause);
}
