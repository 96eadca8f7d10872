package dev.silt.engine.sort;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Replaces strings that repeat by their ranks, so that the entries are sorted as text and the rows as numbers. */
final class TextRanks {
    private static final int ROWS_PER_ENTRY = 4;

    private TextRanks() {}

    /** A column that orders as the given one does: its ranks where that pays, and otherwise itself. */
    static ValueVector orSame(QueryContext query, ValueVector column, int count) {
        if (!(column instanceof BytesVector text) || text.strings().count() > count / ROWS_PER_ENTRY) {
            return column;
        }
        int[] ranks = ranksOf(query, text.strings());
        Int64Vector ranked = new Int64Vector(count);
        ranked.reset(count);
        long[] values = ranked.values();
        int[] codes = text.codes();
        for (int row = 0; row < count; row++) {
            values[row] = ranks[codes[row]];
        }
        if (text.mayHaveNulls()) {
            System.arraycopy(text.nulls(), 0, ranked.writableNulls(), 0, count);
        }
        return ranked;
    }

    private static int[] ranksOf(QueryContext query, ByteStrings entries) {
        BytesVector each = new BytesVector(0);
        each.reset(entries.count());
        each.borrow(entries);
        int[] order = RowSorter.identity(entries.count());
        System.arraycopy(order, 0, each.codes(), 0, order.length);
        RowSorter.sort(query, List.of(each), List.of(SortKey.ascending(0)), order);
        int[] ranks = new int[order.length];
        for (int i = 1; i < order.length; i++) {
            ranks[order[i]] = ranks[order[i - 1]] + (entries.compare(order[i - 1], entries, order[i]) == 0 ? 0 : 1);
        }
        return ranks;
    }
}
