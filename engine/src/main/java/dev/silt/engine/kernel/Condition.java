package dev.silt.engine.kernel;

import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** A boolean kernel whose natural result is a narrower selection. */
public abstract class Condition implements Kernel {
    private final Selection matches = new Selection();

    /** Keeps the selected rows for which this holds. None of them has a NULL argument. */
    public abstract void narrow(ValueVector[] arguments, Selection selection);

    @Override
    public final void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        matches.copyFrom(selection);
        narrow(arguments, matches);
        Selections.toBooleans(matches, (Int64Vector) result);
    }
}
