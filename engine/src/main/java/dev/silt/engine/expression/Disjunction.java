package dev.silt.engine.expression;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.vector.Selection;
import java.util.List;

/** Keeps the rows that pass any part. Each part sees only the rows that none before it passed. */
final class Disjunction implements RowPredicate {
    private final List<RowPredicate> parts;
    private final Selection open = new Selection();
    private final Selection passed = new Selection();

    Disjunction(List<RowPredicate> parts) {
        this.parts = parts;
    }

    @Override
    public void narrow(ColumnSource source, Selection selection) {
        // The caller's selection stays whole until the end, since a scan decodes by it.
        open.copyFrom(selection);
        for (int i = 0; i < parts.size() && !open.isEmpty(); i++) {
            passed.copyFrom(open);
            parts.get(i).narrow(source, passed);
            Selections.subtract(open, passed);
        }
        Selections.subtract(selection, open);
    }
}
