package dev.silt.engine.rewrite;

import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroupWriter;
import dev.silt.engine.table.BoundBatch;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.RejectionHandler;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/**
 * Fills an empty table that nobody else sees, and leaves it with nothing pending. Rows stream straight into row groups
 * while they come in sort order. After that they go through delta trees, which are written out whenever they get large.
 */
public final class TableFiller {
    private final Rewriter rewriter;
    private final long deltaBudgetBytes;
    private final ValueVector[] lastKey;
    private Table table;
    private @Nullable RowGroupWriter stream;

    public TableFiller(Table empty, Rewriter rewriter, long deltaBudgetBytes) {
        this.rewriter = rewriter;
        this.deltaBudgetBytes = deltaBudgetBytes;
        table = empty;
        lastKey = Column.vectorsFor(empty.rows().sortColumns());
        // With an index, rows in sort order could still repeat a primary key.
        stream = empty.parts().size() == 1 ? rewriter.writerFor(empty.rows()) : null;
    }

    /** Returns how many rows had an effect. */
    public long add(ChangeBatch changes) {
        if (changes.size() == 0) {
            return 0;
        }
        BoundBatch batch = new BoundBatch(table, changes);
        if (stream != null && batch.onlyInserts() && continuesInOrder(batch)) {
            stream.append(batch.vectorsOf(table.rows().columns()), 0, batch.size());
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

    private boolean continuesInOrder(BoundBatch batch) {
        ValueVector[] keys = batch.vectorsOf(table.rows().sortColumns());
        if (lastKey[0].size() > 0 && Keys.compare(lastKey, 0, keys, 0) >= 0) {
            return false;
        }
        for (int row = 1; row < batch.size(); row++) {
            if (Keys.compare(keys, row - 1, keys, row) >= 0) {
                return false;
            }
        }
        for (int i = 0; i < keys.length; i++) {
            lastKey[i].fill(keys[i], batch.size() - 1, 1);
        }
        return true;
    }

    private void endStream() {
        if (stream != null) {
            LayeredRows rows = table.rows();
            table = table.withPart(0, rows.withOnly(rows.cleanSegments(stream.finish())));
            stream = null;
        }
    }
}
