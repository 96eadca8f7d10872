package dev.silt.engine.rewrite;

import dev.silt.engine.table.BoundBatch;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.RejectionHandler;
import dev.silt.engine.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Fills an empty table that nobody else sees, and leaves it with nothing pending. Rows stream straight into row groups
 * while they come nearly sorted. After that they go through delta trees, which are written out whenever they get large.
 */
public final class TableFiller {
    private final Rewriter rewriter;
    private final long deltaBudgetBytes;
    private Table table;
    private @Nullable OrderedStream stream;

    public TableFiller(Table empty, Rewriter rewriter, long deltaBudgetBytes) {
        this.rewriter = rewriter;
        this.deltaBudgetBytes = deltaBudgetBytes;
        table = empty;
        LayeredRows rows = empty.rows();
        // With an index, rows in sort order could still repeat a primary key.
        stream = empty.parts().size() == 1
                ? new OrderedStream(rewriter.writerFor(rows), rows.columns(), rows.sortColumns())
                : null;
    }

    /** Returns how many rows had an effect. */
    public long add(ChangeBatch changes) {
        if (changes.size() == 0) {
            return 0;
        }
        BoundBatch batch = new BoundBatch(table, changes);
        if (stream != null
                && batch.onlyInserts()
                && stream.offer(batch.vectorsOf(table.rows().columns()), batch.size())) {
            return batch.size();
        }
        endStream();
        Table.Applied applied = table.apply(batch, RejectionHandler.FAIL);
        table = applied.table();
        if (table.parts().stream().mapToLong(LayeredRows::deltaBytes).sum() > deltaBudgetBytes) {
            table = table.withEachPart(rewriter::rewriteChanged);
        }
        return applied.changedRows();
    }

    public Table finish() {
        endStream();
        table = table.withEachPart(rewriter::rewriteChanged);
        return table;
    }

    private void endStream() {
        if (stream != null) {
            LayeredRows rows = table.rows();
            table = table.withPart(0, rows.withOnly(rows.cleanSegments(stream.finish())));
            stream = null;
        }
    }
}
