package dev.silt.engine.expression;

import dev.silt.engine.vector.Selection;

/** A compiled condition. */
interface RowPredicate {
    /** Drops the rows that fail. */
    void narrow(ColumnSource source, Selection selection);
}
