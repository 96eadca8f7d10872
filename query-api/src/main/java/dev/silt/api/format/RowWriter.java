package dev.silt.api.format;

import dev.silt.engine.vector.ValueVector;

/** A format of text, which is written row by row. */
interface RowWriter extends ResultWriter {
    void row(ValueVector[] columns, int row);

    @Override
    default int rows(ValueVector[] columns, int[] rows, int from, int to) {
        row(columns, rows[from]);
        return from + 1;
    }
}
