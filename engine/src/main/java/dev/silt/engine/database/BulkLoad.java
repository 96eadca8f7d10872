package dev.silt.engine.database;

import dev.silt.engine.rewrite.TableFiller;
import dev.silt.engine.table.ChangeBatch;
import org.jspecify.annotations.Nullable;

/**
 * Many changes to one table, in order. Into an empty table they go straight to row groups, and past the log. The
 * transaction must not touch the table until {@link #finish}.
 */
public final class BulkLoad {
    private final Transaction transaction;
    private final String tableName;
    private final @Nullable TableFiller filler;
    private long changedRows;

    BulkLoad(Transaction transaction, String tableName, @Nullable TableFiller filler) {
        this.transaction = transaction;
        this.tableName = tableName;
        this.filler = filler;
    }

    /** The batch may be reused as soon as this returns. */
    public void add(ChangeBatch batch) {
        changedRows += filler == null ? transaction.apply(tableName, batch) : filler.add(batch);
    }

    /** Returns how many rows had an effect. */
    public long finish() {
        if (filler != null && changedRows > 0) {
            transaction.replaceRows(filler.finish());
        }
        return changedRows;
    }
}
