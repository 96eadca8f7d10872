package dev.silt.engine.join;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.vector.Selection;

/** Finds the build rows that have a key word. The rows of a word form a rising chain. All workers share one table. */
sealed interface JoinTable permits DirectTable, HashedTable {
    /** Ends a chain. No row follows another as row 0, since chains rise. */
    int END = 0;

    static JoinTable of(QueryContext query, KeySet keys, MemoryAccount memory) {
        return keys.isDense() && query.uses(Technique.DIRECT_JOIN)
                ? new DirectTable(keys, memory)
                : new HashedTable(query, keys, memory);
    }

    /** Keeps the selected rows whose word is in the table. */
    void narrow(long[] words, Selection selection, int[] scratch);

    /** As {@link #narrow}, and sets {@code firsts[row]} to the first row of each kept row's chain. */
    void find(long[] words, Selection selection, int[] firsts);

    /** Whether every chain has one row. */
    boolean isUnique();

    /** The row after this one in its chain, or {@link #END}. */
    int next(int row);
}
