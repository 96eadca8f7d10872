package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** Is asked before functions build large values or work for long, and stops them by failing. */
public interface Budget {
    /** For folding constants. What it refuses is left to the query, which can be cancelled and frees its values. */
    Budget SMALL = new Budget() {
        @Override
        public void grow(long bytes) {
            goOn();
        }

        @Override
        public void goOn() {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the value is too costly to compute ahead");
        }
    };

    /** A function's results are about to take this much more memory. */
    void grow(long bytes);

    /** An operation is about to be compiled, with vectors of its own. */
    default void addOperation() {}

    /** A function has been at work for some milliseconds. */
    void goOn();
}
