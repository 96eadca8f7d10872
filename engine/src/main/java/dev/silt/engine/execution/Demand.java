package dev.silt.engine.execution;

import dev.silt.engine.pipeline.ColumnFilter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a node's consumer wants of it.
 *
 * @param columns the only columns that it may read
 * @param filters rows that fail these are of no use to it, and may be left out
 * @param ceilings so are rows above these
 * @param summaries takes whole blocks by their statistics, in place of their rows
 */
record Demand(
        BitSet columns,
        List<ColumnFilter> filters,
        List<Ceiling> ceilings,
        @Nullable SummaryRequest summaries) {
    Demand(BitSet columns, List<ColumnFilter> filters) {
        this(columns, filters, List.of(), null);
    }

    static Demand ofAll(int width) {
        BitSet columns = new BitSet();
        columns.set(0, width);
        return new Demand(columns, List.of());
    }

    BitSet columnsWith(BitSet more) {
        BitSet union = (BitSet) columns.clone();
        union.or(more);
        return union;
    }

    /** The filters on the input's columns that they map to, less those that map to -1. */
    List<ColumnFilter> filtersThrough(IntUnaryOperator inputColumn) {
        List<ColumnFilter> mapped = new ArrayList<>();
        for (ColumnFilter filter : filters) {
            int column = inputColumn.applyAsInt(filter.column());
            if (column >= 0) {
                mapped.add(filter.on(column));
            }
        }
        return mapped;
    }
}
