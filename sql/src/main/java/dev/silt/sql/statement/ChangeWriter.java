package dev.silt.sql.statement;

import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.execution.QueryProfile;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.sql.bind.Change;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the rows of one INSERT, UPDATE or DELETE into a transaction, a batch at a time as its plan yields them. */
final class ChangeWriter {
    private static final int BATCH_ROWS = 65_536;
    private static final long BATCH_BYTES = 16 << 20;

    /** No planned subquery has a negative id. */
    private static final int MOVED_ROWS_ID = -1;

    private final Transaction transaction;
    private final Change change;
    private final Selection part = new Selection();
    private @Nullable ChangeBatch pending;
    private @Nullable BulkLoad load;
    private boolean removing;
    private long changedRows;

    ChangeWriter(Transaction transaction, Change change) {
        this.transaction = transaction;
        this.change = change;
        removing = change.mode() == Change.Mode.MOVE;
    }

    /** Runs the plan on the tables as they are now, so that it never sees its own changes. */
    QueryProfile write(Run run, Plan plan, boolean profile) {
        Plan rows = removing ? new Plan(twice(plan.root()), plan.columns(), plan.change()) : plan;
        return run.execute(rows, transaction.frozen(), profile, this::add);
    }

    /** Returns how many rows changed. */
    long finish() {
        flush();
        return load == null ? changedRows : load.finish();
    }

    /** All old keys go before any new one comes, so that rows can trade keys. A last column tells the passes apart. */
    private static PlanNode twice(PlanNode plan) {
        PlanNode shared = new SharedNode(MOVED_ROWS_ID, plan);
        List<DataType> types = plan.types();
        List<PlanNode> passes = new ArrayList<>();
        for (boolean isSecond : List.of(false, true)) {
            List<Expression> columns = new ArrayList<>();
            for (int column = 0; column < types.size(); column++) {
                columns.add(new Expression.Input(column, types.get(column)));
            }
            columns.add(new Expression.Literal(DataType.BOOLEAN, isSecond));
            passes.add(new ProjectNode(shared, columns));
        }
        return new UnionAllNode(passes);
    }

    private void add(Batch rows) {
        switch (change.mode()) {
            case INSERT -> append(ChangeKind.INSERT, rows);
            case INSERT_IF_ABSENT -> append(ChangeKind.INSERT_IF_ABSENT, rows);
            case UPDATE -> append(ChangeKind.UPDATE, rows);
            case DELETE -> append(ChangeKind.DELETE, rows);
            case MOVE -> move(rows);
            case MERGE -> {
                append(ChangeKind.UPDATE, slice(rows, 2, rows.columnCount(), where(rows, true)));
                append(ChangeKind.INSERT, slice(rows, 2, rows.columnCount(), where(rows, false)));
            }
        }
    }

    private void move(Batch rows) {
        int keyWidth = change.table().keyColumns().size();
        int pass = rows.columnCount() - 1;
        if (removing && ((Int64Vector) rows.column(pass)).get(rows.selection().rows()[0]) != 0) {
            flush();
            pending = null;
            removing = false;
            changedRows = 0;
        }
        if (removing) {
            append(ChangeKind.DELETE, slice(rows, 0, keyWidth, rows.selection()));
        } else {
            append(ChangeKind.INSERT, slice(rows, keyWidth, pass, rows.selection()));
        }
    }

    private void append(ChangeKind kind, Batch rows) {
        if (pending == null) {
            pending = new ChangeBatch(change.table(), removing ? change.table().keyColumns() : change.columns());
        }
        pending.append(kind, rows);
        if (pending.size() >= BATCH_ROWS || pending.retainedBytes() >= BATCH_BYTES) {
            if (load == null
                    && (change.mode() == Change.Mode.INSERT || change.mode() == Change.Mode.INSERT_IF_ABSENT)) {
                load = transaction.load(change.table().name());
            }
            flush();
        }
    }

    private void flush() {
        ChangeBatch batch = pending;
        if (batch == null || batch.size() == 0) {
            return;
        }
        if (load == null) {
            changedRows += transaction.apply(change.table().name(), batch);
        } else {
            load.add(batch);
        }
        batch.clear();
        pending = batch.retainedBytes() >= BATCH_BYTES ? null : batch;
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
}
