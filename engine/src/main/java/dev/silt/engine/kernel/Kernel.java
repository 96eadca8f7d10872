package dev.silt.engine.kernel;

import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Computes a function over vectors. It belongs to one worker, and so may keep state. */
@FunctionalInterface
public interface Kernel {
    /**
     * Writes the selected rows of {@code result}, which comes reset to the selection's size. Other rows hold garbage,
     * which a kernel may compute on but must not fail for.
     */
    void apply(ValueVector[] arguments, Selection selection, ValueVector result);

    /** Makes a worker's kernel for one call. */
    @FunctionalInterface
    interface Factory {
        Kernel create(List<DataType> argumentTypes, DataType resultType, EvaluationContext context);
    }
}
