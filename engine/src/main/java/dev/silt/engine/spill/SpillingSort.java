package dev.silt.engine.spill;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.sort.RowSorter;
import java.util.List;

/** Sorts in memory, or else splits the rows into ranges on disk and sorts one after the other. */
public final class SpillingSort {
    private final Spills spills;
    private final List<SortKey> keys;
    private final Sink output;
    private long toSkip;
    private long toPass;

    /** Only the rows from position {@code from} up to {@code to} are wanted. */
    public SpillingSort(Spills spills, List<SortKey> keys, long from, long to, Sink output) {
        this.spills = spills;
        this.keys = keys;
        this.output = output;
        toSkip = from;
        toPass = to - from;
    }

    public void run(RowShape shape, Rows input) {
        try (Holding held = new Holding(spills, shape, Footprint.SORT, () -> Partitioner.NONE)) {
            input.into(held);
            if (held.overflowed()) {
                split(held.toDisk());
            } else {
                sort(held.scope(), held.collector());
            }
        }
    }

    /** Takes the file over, so as to delete it as soon as its rows are in the ranges. */
    private void split(Spools unsorted) {
        Spools ranges;
        try (unsorted) {
            ranges = rangesOf(unsorted.whole());
        }
        sortEach(ranges);
    }

    private Spools rangesOf(Spool rows) {
        Partitioner partitioner = new RangePartitioner(spills.query(), rows, keys, spills.fanOut());
        return SpoolWriter.write(spills, rows.shape(), partitioner, rows);
    }

    private void sortEach(Spools ranges) {
        try (ranges) {
            for (int part = 0; part < ranges.parts().size() && toPass > 0; part++) {
                Spool range = ranges.parts().get(part);
                if (range.rows() <= toSkip) {
                    toSkip -= range.rows();
                } else if (RangePartitioner.holdsEqualKeys(part)) {
                    range.into(toSkip, endOf(range.rows()), output);
                    advance(range.rows());
                } else {
                    sort(range);
                }
            }
        }
    }

    private void sort(Spool range) {
        try (QueryContext scope = spills.query().scope()) {
            if (spills.fits(scope, Footprint.SORT, range)) {
                sort(scope, range.load(scope));
            } else {
                sortEach(rangesOf(range));
            }
        }
    }

    private void sort(QueryContext scope, RowCollector collector) {
        StoredRows rows = collector.finish(false);
        if (toSkip < rows.count()) {
            int[] order = RowSorter.sortInParallel(scope, rows.columns(), keys, rows.count());
            scope.memory().settle();
            rows.emit(scope, order, (int) toSkip, (int) endOf(rows.count()), output);
            advance(rows.count());
        }
    }

    private long endOf(long rows) {
        return toSkip + Math.min(toPass, rows - toSkip);
    }

    private void advance(long rows) {
        toPass -= endOf(rows) - toSkip;
        toSkip = 0;
    }
}
