package dev.silt.engine.scan;

import org.jspecify.annotations.Nullable;

/** Deals a scan's morsels to its cursors, each once. */
interface MorselSource {
    /**
     * A morsel in a cursor's hands.
     *
     * @param sequence how many were dealt before it
     * @param release says that the cursor is done with it
     */
    record Claim(int morsel, int sequence, Runnable release) {}

    /** Null once all are dealt. */
    @Nullable
    Claim claim();

    void close();
}
