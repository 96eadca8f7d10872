package dev.silt.engine.expression;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.vector.Selection;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps the rows that pass every part. The parts that cannot fail run first, ordered as they go by the time that each
 * takes to drop a row. The others follow in their written order, so that whether a query fails never depends on timing.
 */
final class Conjunction implements RowPredicate {
    private static final int VECTORS_PER_ORDERING = 32;

    private static final class Part {
        final RowPredicate predicate;
        double nanos;
        double rowsTouched;
        double rowsIn;
        double rowsDropped;

        Part(RowPredicate predicate) {
            this.predicate = predicate;
        }

        double rank() {
            return rowsDropped == 0 ? Double.MAX_VALUE : nanos / rowsTouched * rowsIn / rowsDropped;
        }

        void fade() {
            nanos /= 2;
            rowsTouched /= 2;
            rowsIn /= 2;
            rowsDropped /= 2;
        }
    }

    private final Part[] movable;
    private final List<RowPredicate> fixed;
    private int vectors;

    Conjunction(List<RowPredicate> movable, List<RowPredicate> fixed) {
        this.movable = movable.stream().map(Part::new).toArray(Part[]::new);
        this.fixed = fixed;
    }

    @Override
    public void narrow(ColumnSource source, Selection selection) {
        // Reading the clock costs as much as comparing a few hundred rows, so only some vectors are timed.
        boolean timed = movable.length > 1 && vectors % 4 == 0;
        for (int i = 0; i < movable.length && !selection.isEmpty(); i++) {
            if (timed) {
                measure(movable[i], source, selection);
            } else {
                movable[i].predicate.narrow(source, selection);
            }
        }
        for (int i = 0; i < fixed.size() && !selection.isEmpty(); i++) {
            fixed.get(i).narrow(source, selection);
        }
        if (++vectors % VECTORS_PER_ORDERING == 0) {
            Arrays.sort(movable, (left, right) -> Double.compare(left.rank(), right.rank()));
            for (Part part : movable) {
                part.fade();
            }
        }
    }

    private static void measure(Part part, ColumnSource source, Selection selection) {
        int before = selection.count();
        part.rowsTouched += Selections.isDense(selection) ? selection.size() : before;
        long start = System.nanoTime();
        part.predicate.narrow(source, selection);
        part.nanos += (double) (System.nanoTime() - start);
        part.rowsIn += before;
        part.rowsDropped += before - selection.count();
    }
}
