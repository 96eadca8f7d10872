package dev.silt.engine.pipeline;

import dev.silt.engine.expression.ColumnSource;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/**
 * A batch whose columns are decoded, computed or gathered when first asked for, and only for the rows selected by
 * then. Its consumer may narrow the selection in place, but never widen it again.
 */
public interface Chunk extends ColumnSource {
    Selection selection();

    default ValueVector[] columns(int[] indexes, ValueVector[] target) {
        for (int i = 0; i < indexes.length; i++) {
            target[i] = column(indexes[i]);
        }
        return target;
    }
}
