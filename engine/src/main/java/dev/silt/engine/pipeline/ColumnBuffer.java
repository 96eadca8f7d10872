package dev.silt.engine.pipeline;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** One worker's share of a column that is being collected. */
sealed interface ColumnBuffer permits NumberBuffer, StringsBuffer {
    static ColumnBuffer of(Layout layout) {
        return layout == Layout.BYTES ? new StringsBuffer() : new NumberBuffer(layout);
    }

    void add(ValueVector values, Selection selection);

    long retainedBytes();
}
