package dev.silt.engine.expression;

import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import java.util.Arrays;
import java.util.List;

/** The value of AND or OR. Each operand sees only the rows that are still undecided. */
final class LogicNode extends ProgramNode {
    private final List<Branch> operands;
    private final long deciding;
    private final Selection open = new Selection();

    /** The deciding value is false for AND, and true for OR. */
    LogicNode(List<Branch> operands, boolean deciding) {
        super(DataType.BOOLEAN);
        this.operands = operands;
        this.deciding = deciding ? 1 : 0;
    }

    @Override
    void run(ColumnSource source, Selection selection) {
        result.reset(selection.size());
        long[] output = ((Int64Vector) result).values();
        Arrays.fill(output, 0, selection.size(), 1 - deciding);
        open.copyFrom(selection);
        for (int operand = 0; operand < operands.size() && !open.isEmpty(); operand++) {
            Int64Vector values = (Int64Vector) operands.get(operand).evaluate(source, open);
            int[] rows = open.rows();
            int[] undecided = open.rowBuffer();
            int count = 0;
            for (int i = 0, selected = open.count(); i < selected; i++) {
                int row = rows[i];
                if (values.isNull(row)) {
                    result.setNull(row, true);
                    undecided[count++] = row;
                } else if (values.get(row) == deciding) {
                    result.setNull(row, false);
                    output[row] = deciding;
                } else {
                    undecided[count++] = row;
                }
            }
            open.rowsChanged(count);
        }
    }
}
