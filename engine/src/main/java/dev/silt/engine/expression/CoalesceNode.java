package dev.silt.engine.expression;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** COALESCE: each operand sees only the rows that are still NULL. */
final class CoalesceNode extends ProgramNode {
    private final List<Branch> operands;
    private final ValueVector merged;
    private final Selection open = new Selection();
    private final Selection taken = new Selection();

    CoalesceNode(DataType type, List<Branch> operands) {
        super(type);
        this.operands = operands;
        merged = result;
    }

    @Override
    void run(ColumnSource source, Selection selection) {
        ValueVector first = operands.getFirst().evaluate(source, selection);
        if (!first.mayHaveNulls()) {
            result = first;
            return;
        }
        result = merged;
        Vectors.prepare(merged, selection.size());
        open.copyFrom(selection);
        for (int i = 0; i < operands.size() && !open.isEmpty(); i++) {
            ValueVector values = i == 0 ? first : operands.get(i).evaluate(source, open);
            taken.copyFrom(open);
            if (i < operands.size() - 1) {
                Selections.dropNulls(taken, values);
            }
            Vectors.copy(values, taken, merged);
            Selections.subtract(open, taken);
        }
    }
}
