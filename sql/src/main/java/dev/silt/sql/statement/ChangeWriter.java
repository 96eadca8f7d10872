package dev.silt.sql.statement;

import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.sql.bind.Change;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes the rows of one INSERT, UPDATE or DELETE into a transaction. */
final class ChangeWriter {
    private static final int BATCH_ROWS = 65_536;
    private static final long MAX_HELD_BYTES = Runtime.getRuntime().maxMemory() / 4;

    private final Transaction transaction;
    private final Change change;
    private final boolean streams;
    private final List<ChangeBatch> removals = new ArrayList<>();
    private final List<ChangeBatch> writes = new ArrayList<>();
    private final Selection part = new Selection();
    private @Nullable BulkLoad load;
    private long heldBytes;

    /** A plan that reads its own target is held back to its end, so that it never sees its own changes. */
    ChangeWriter(Transaction transaction, Change change, PlanNode plan) {
        this.transaction = transaction;
        this.change = change;
        this.streams = (change.mode() == Change.Mode.INSERT || change.mode() == Change.Mode.INSERT_IF_ABSENT)
                && !reads(plan, change.table().name(), new HashSet<>());
    }

    void add(Batch rows) {
        switch (change.mode()) {
            case INSERT -> write(ChangeKind.INSERT, rows);
            case INSERT_IF_ABSENT -> write(ChangeKind.INSERT_IF_ABSENT, rows);
            case UPDATE -> write(ChangeKind.UPDATE, rows);
            case DELETE -> write(ChangeKind.DELETE, rows);
            case MOVE -> {
                List<Column> key = change.table().keyColumns();
                current(removals, key).append(ChangeKind.DELETE, slice(rows, 0, key.size(), rows.selection()));
                write(ChangeKind.INSERT, slice(rows, key.size(), rows.columnCount(), rows.selection()));
            }
            case MERGE -> {
                write(ChangeKind.UPDATE, slice(rows, 2, rows.columnCount(), where(rows, true)));
                write(ChangeKind.INSERT, slice(rows, 2, rows.columnCount(), where(rows, false)));
            }
        }
    }

    /** Returns how many rows changed. All old keys go before any new one comes, so that rows can trade keys. */
    long finish(Cancellation cancellation) {
        if (load != null) {
            writes.forEach(load::add);
            return load.finish();
        }
        removals.forEach(batch -> transaction.apply(change.table().name(), batch));
        long changed = 0;
        for (ChangeBatch batch : writes) {
            cancellation.check();
            changed += transaction.apply(change.table().name(), batch);
        }
        return changed;
    }

    private void write(ChangeKind kind, Batch rows) {
        ChangeBatch batch = current(writes, change.columns());
        batch.append(kind, rows);
        if (streams && batch.size() >= BATCH_ROWS) {
            if (load == null) {
                load = transaction.load(change.table().name());
            }
            load.add(batch);
            batch.clear();
        }
    }

    private ChangeBatch current(List<ChangeBatch> batches, List<Column> columns) {
        if (batches.isEmpty() || batches.getLast().size() >= BATCH_ROWS) {
            heldBytes += batches.isEmpty() ? 0 : batches.getLast().retainedBytes();
            if (heldBytes > MAX_HELD_BYTES) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the statement changes more rows than fit in memory; change them in parts");
            }
            batches.add(new ChangeBatch(change.table(), columns));
        }
        return batches.getLast();
    }

    /** The rows of ON CONFLICT DO UPDATE whose key exists, or those whose key does not. */
    private Selection where(Batch rows, boolean exists) {
        Int64Vector found = (Int64Vector) rows.column(0);
        Int64Vector repeat = (Int64Vector) rows.column(1);
        int[] selected = rows.selection().rows();
        part.selectNone(rows.selection().size());
        int[] kept = part.rowBuffer();
        int count = 0;
        for (int index = 0; index < rows.selection().count(); index++) {
            int row = selected[index];
            if (repeat.get(row) > 1) {
                throw new SiltException(
                        ErrorCode.DUPLICATE_KEY,
                        "ON CONFLICT DO UPDATE cannot change a row twice, but the statement repeats a key");
            } else if ((found.get(row) != 0) == exists) {
                kept[count++] = row;
            }
        }
        part.rowsChanged(count);
        return part;
    }

    private static Batch slice(Batch rows, int from, int to, Selection selection) {
        return new Batch(Arrays.copyOfRange(rows.columns(), from, to), selection);
    }

    private static boolean reads(PlanNode plan, String table, Set<Integer> sharedSeen) {
        if (plan instanceof SharedNode shared && !sharedSeen.add(shared.id())) {
            return false;
        }
        return plan instanceof ScanNode scan
                ? Names.match(scan.table(), table)
                : plan.inputs().stream().anyMatch(input -> reads(input, table, sharedSeen));
    }
}
