package dev.silt.engine.sort;

import dev.silt.engine.pipeline.RuntimeFilter;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** The first sort key of the last row that a top-N keeps. Rows after it cannot count, and it only ever tightens. */
final class Threshold implements RuntimeFilter {
    private final SortKey key;
    private volatile @Nullable ValueVector bound;

    Threshold(SortKey key) {
        this.key = key;
    }

    synchronized void tighten(ValueVector values, int row) {
        ValueVector current = bound;
        if (current == null || RowOrder.compare(key, values, row, current, 0) < 0) {
            ValueVector tighter = ValueVector.create(values.layout(), 1);
            tighter.appendFrom(values, row);
            bound = tighter;
        }
    }

    @Override
    public boolean mayMatch(ValueRange range) {
        ValueVector current = bound;
        if (current == null || (range.mayHaveNulls() && (key.nullsFirst() || current.isNull(0)))) {
            return true;
        }
        int best = key.descending() ? ValueRange.MAXIMUM : ValueRange.MINIMUM;
        return range.mayHaveValues()
                && (range.bounds().isNull(best) || RowOrder.compare(key, range.bounds(), best, current, 0) <= 0);
    }

    @Override
    public void narrow(ValueVector values, Selection selection) {
        ValueVector current = bound;
        if (current == null) {
            return;
        }
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = selection.count();
        int next = 0;
        if (values instanceof Int64Vector longs && !values.mayHaveNulls() && !current.isNull(0)) {
            long flip = key.descending() ? -1 : 0;
            long limit = ((Int64Vector) current).get(0) ^ flip;
            long[] numbers = longs.values();
            for (int i = 0; i < count; i++) {
                if ((numbers[rows[i]] ^ flip) <= limit) {
                    kept[next++] = rows[i];
                }
            }
        } else {
            for (int i = 0; i < count; i++) {
                if (RowOrder.compare(key, values, rows[i], current, 0) <= 0) {
                    kept[next++] = rows[i];
                }
            }
        }
        selection.rowsChanged(next);
    }

    @Override
    public boolean discardsNulls() {
        return false;
    }
}
