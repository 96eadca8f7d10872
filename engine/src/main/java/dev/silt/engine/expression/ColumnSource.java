package dev.silt.engine.expression;

import dev.silt.engine.vector.ValueVector;

/** The columns that an expression reads. Each is asked for only when needed, so a scan can decode lazily. */
@FunctionalInterface
public interface ColumnSource {
    /** The column, defined at least for the rows that the caller's selection holds now. */
    ValueVector column(int index);
}
