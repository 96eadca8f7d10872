package dev.silt.engine.kernel;

import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** The template of the loop over rows, which {@link RowKernels} copies for each function. */
final class RowLoop implements Kernel {
    private final RowFunction function;
    private final Row row;

    RowLoop(RowFunction function, Row row) {
        this.function = function;
        this.row = row;
    }

    @Override
    public void apply(ValueVector[] arguments, Selection selection, ValueVector result) {
        Row current = row;
        RowFunction body = function;
        current.open(arguments, result);
        int[] rows = selection.rows();
        try {
            for (int i = 0, count = selection.count(); i < count; i++) {
                current.index = rows[i];
                body.apply(current);
            }
        } catch (ArithmeticException overflow) {
            throw Exact.outOfRange(current.resultType(), "the result");
        }
    }
}
