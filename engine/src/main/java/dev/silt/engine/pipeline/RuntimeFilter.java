package dev.silt.engine.pipeline;

import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;

/**
 * What a running operator knows about the values of one column that it will discard anyway, so that a scan below it can
 * drop their rows sooner. Applying it is optional, and safe from any thread.
 */
public interface RuntimeFilter {
    boolean mayMatch(ValueRange range);

    void narrow(ValueVector values, Selection selection);

    /** Whether its owner discards every NULL. Only then may it go below a join that pads rows with NULLs. */
    boolean discardsNulls();
}
