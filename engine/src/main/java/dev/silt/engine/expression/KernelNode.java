package dev.silt.engine.expression;

import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Runs a kernel, sparing it the rows with a NULL argument, and all rows but one when its arguments are constant. */
final class KernelNode extends ProgramNode {
    private final Kernel kernel;
    private final ProgramNode[] operands;
    private final ValueVector[] arguments;
    private final boolean strict;
    private final boolean useConstants;
    private final ValueVector single;
    // Made on demand, since folding a long list of constants builds a node for each.
    private @Nullable Selection firstRow;
    private @Nullable Selection present;

    KernelNode(DataType type, Kernel kernel, ProgramNode[] operands, boolean strict, boolean useConstants) {
        super(type);
        this.kernel = kernel;
        this.operands = operands;
        this.strict = strict;
        this.useConstants = useConstants;
        arguments = new ValueVector[operands.length];
        single = ValueVector.create(type.layout(), 0);
    }

    @Override
    void run(ColumnSource source, Selection selection) {
        collect(operands, arguments);
        if (useConstants && selection.count() > 1 && Vectors.areConstant(arguments)) {
            if (firstRow == null) {
                firstRow = new Selection();
                firstRow.selectAll(1);
            }
            compute(firstRow, single);
            Vectors.broadcast(single, result, selection.size());
        } else {
            compute(selection, result);
        }
    }

    private void compute(Selection selection, ValueVector target) {
        Vectors.prepare(target, selection.size());
        if (selection.isEmpty()) {
            return;
        }
        if (strict) {
            for (ValueVector argument : arguments) {
                Vectors.addNulls(argument, target);
            }
        }
        Selection rows = selection;
        if (target.mayHaveNulls()) {
            if (present == null) {
                present = new Selection();
            }
            rows = present;
            rows.copyFrom(selection);
            Selections.dropNulls(rows, target);
        }
        if (!rows.isEmpty()) {
            kernel.apply(arguments, rows, target);
        }
    }
}
