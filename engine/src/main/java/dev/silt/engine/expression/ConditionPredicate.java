package dev.silt.engine.expression;

import dev.silt.engine.kernel.Condition;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Keeps the rows for which a condition is true, or those for which it is false. A NULL argument makes it neither. */
final class ConditionPredicate implements RowPredicate {
    private final Program program;
    private final ProgramNode[] operands;
    private final ValueVector[] arguments;
    private final Condition condition;
    private final boolean wanted;
    private final boolean useConstants;
    private @Nullable Selection scratch;

    ConditionPredicate(
            Program program, ProgramNode[] operands, Condition condition, boolean wanted, boolean useConstants) {
        this.program = program;
        this.operands = operands;
        this.condition = condition;
        this.wanted = wanted;
        this.useConstants = useConstants;
        arguments = new ValueVector[operands.length];
    }

    @Override
    public void narrow(ColumnSource source, Selection selection) {
        program.run(source, selection);
        ProgramNode.collect(operands, arguments);
        for (ValueVector argument : arguments) {
            Selections.dropNulls(selection, argument);
        }
        if (selection.isEmpty()) {
            return;
        }
        boolean constant = useConstants && Vectors.areConstant(arguments);
        if (wanted && !constant) {
            condition.narrow(arguments, selection);
            return;
        }
        if (scratch == null) {
            scratch = new Selection();
        }
        if (constant) {
            scratch.selectAll(1);
            condition.narrow(arguments, scratch);
            if (scratch.isEmpty() == wanted) {
                Selections.clear(selection);
            }
        } else {
            scratch.copyFrom(selection);
            condition.narrow(arguments, scratch);
            Selections.subtract(selection, scratch);
        }
    }
}
