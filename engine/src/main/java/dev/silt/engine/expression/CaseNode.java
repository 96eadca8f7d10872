package dev.silt.engine.expression;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.kernel.Vectors;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** CASE: each condition sees only the rows that are still open, and each result only the rows that chose it. */
final class CaseNode extends ProgramNode {
    private final List<RowPredicate> conditions;
    private final List<Branch> results;
    // When every result is a literal, these are they, and text comes out in dictionary form.
    private final @Nullable ValueVector literals;
    private final int[] choices;
    private final Selection open = new Selection();
    private final Selection taken = new Selection();

    /** There is one result more than there are conditions. */
    CaseNode(DataType type, List<RowPredicate> conditions, List<Branch> results, @Nullable ValueVector literals) {
        super(type);
        this.conditions = conditions;
        this.results = results;
        this.literals = literals;
        choices = new int[literals == null ? 0 : Batch.CAPACITY];
    }

    @Override
    void run(ColumnSource source, Selection selection) {
        Vectors.prepare(result, selection.size());
        open.copyFrom(selection);
        for (int branch = 0; branch < results.size() && !open.isEmpty(); branch++) {
            taken.copyFrom(open);
            if (branch < conditions.size()) {
                conditions.get(branch).narrow(source, taken);
            }
            if (literals != null) {
                int[] rows = taken.rows();
                for (int i = 0, count = taken.count(); i < count; i++) {
                    choices[rows[i]] = branch;
                }
            } else if (!taken.isEmpty()) {
                Vectors.copy(results.get(branch).evaluate(source, taken), taken, result);
            }
            Selections.subtract(open, taken);
        }
        if (literals != null) {
            Vectors.lookUp(literals, choices, selection, result);
        }
    }
}
