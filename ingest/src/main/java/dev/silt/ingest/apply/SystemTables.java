package dev.silt.ingest.apply;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Values;
import dev.silt.ingest.row.MovedValues;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Row-at-a-time access to the tables in which sources keep their own state. */
public final class SystemTables {
    /** A row, valid during the call that gets it. Only the columns that are asked for are read. */
    record Row(List<Column> columns, ScanCursor cursor, int index) {
        @Nullable
        Object find(int slot) {
            return Values.read(columns.get(slot).type(), cursor.column(slot), index);
        }

        String text(int slot) {
            return (String) Objects.requireNonNull(find(slot));
        }

        long number(int slot) {
            return (Long) Objects.requireNonNull(find(slot));
        }
    }

    private SystemTables() {}

    /** Creates the dead letters' table, and forgets what was kept for dropped tables, whose ids a restart frees. */
    public static void prepare(Transaction transaction) {
        DeadLetters.createTable(transaction);
        Set<Long> tableIds = transaction.tables().stream().map(Table::id).collect(Collectors.toSet());
        for (TableSchema schema : List.of(DeletedSequences.SCHEMA, MovedValues.SCHEMA)) {
            delete(transaction, schema, row -> !tableIds.contains(row.number(0)));
        }
    }

    static Table ensure(Transaction transaction, TableSchema schema) {
        if (transaction.findTable(schema.name()) == null) {
            transaction.createTable(schema);
        }
        return transaction.table(schema.name());
    }

    /** Visits the rows in key order, as they were at the call. */
    static void scan(ReadView view, TableSchema schema, Consumer<Row> visitor) {
        Table table = view.findTable(schema.name());
        if (table == null || table.rowCount() == 0) {
            return;
        }
        List<Column> columns = table.schema().columns();
        ScanCursor cursor = new TableScan(table, new ScanRequest(columns, List.of(), true)).cursor();
        while (cursor.nextMorsel() >= 0) {
            while (cursor.nextVector()) {
                int[] rows = cursor.selection().rows();
                for (int i = 0; i < cursor.selection().count(); i++) {
                    visitor.accept(new Row(columns, cursor, rows[i]));
                }
            }
        }
    }

    /** The key's columns come first in these tables. Returns the number of rows deleted. */
    static long delete(Transaction transaction, TableSchema schema, Predicate<Row> condition) {
        ChangeBatch deletes = new ChangeBatch(schema, schema.keyColumns());
        scan(transaction, schema, row -> {
            if (condition.test(row)) {
                for (int slot = 0; slot < deletes.columns().size(); slot++) {
                    deletes.vector(slot).appendFrom(row.cursor.column(slot), row.index);
                }
                deletes.endRow(ChangeKind.DELETE);
            }
        });
        return deletes.size() == 0 ? 0 : transaction.apply(schema.name(), deletes);
    }

    static void append(ChangeBatch batch, ChangeKind kind, @Nullable Object... values) {
        for (int slot = 0; slot < values.length; slot++) {
            Values.append(batch.columns().get(slot).type(), batch.vector(slot), values[slot]);
        }
        batch.endRow(kind);
    }
}
