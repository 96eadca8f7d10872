package dev.silt.ingest.row;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Lookup;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Carries a row's large values across a change of key. Debezium sends a delete and then an insert with markers in
 * their place, perhaps on another partition and a restart later, so they wait in a hidden table.
 */
public final class MovedValues {
    public static final TableSchema SCHEMA = TableSchema.create(
            "system.$moved_values",
            List.of(
                    Column.of("table_id", DataType.BIGINT),
                    Column.of("move", DataType.VARCHAR),
                    Column.of("column_id", DataType.INTEGER),
                    Column.of("value", DataType.VARBINARY)),
            List.of("table_id", "move", "column_id"),
            List.of());

    private static final int VALUE_SLOT = 3;

    private MovedValues() {}

    static List<Column> largeColumns(TableSchema schema) {
        return schema.columns().stream()
                .filter(column -> column.type().layout() == Layout.BYTES)
                .filter(column -> !schema.primaryKey().contains(column.id()))
                .toList();
    }

    /** The large values of a stored row, by column id. Empty if there is no such row. */
    static Map<Integer, ValueVector> stored(Transaction transaction, TableSchema schema, ValueVector[] key) {
        List<Column> columns = largeColumns(schema);
        Lookup row = transaction.table(schema.name()).lookup(key, columns);
        Map<Integer, ValueVector> values = new HashMap<>();
        for (int slot = 0; row.found(0) && slot < columns.size(); slot++) {
            values.put(columns.get(slot).id(), row.column(slot));
        }
        return values;
    }

    static void keep(Transaction transaction, TableSchema schema, ValueVector[] key, String move) {
        if (transaction.findTable(SCHEMA.name()) == null) {
            transaction.createTable(SCHEMA);
        }
        long tableId = transaction.table(schema.name()).id();
        ChangeBatch batch = new ChangeBatch(SCHEMA);
        stored(transaction, schema, key).forEach((columnId, value) -> {
            appendKey(batch, tableId, move, columnId);
            batch.vector(VALUE_SLOT).appendFrom(value, 0);
            batch.endRow(ChangeKind.UPSERT);
        });
        transaction.apply(SCHEMA.name(), batch);
    }

    /** Removes what was kept for a move, and returns it by column id. */
    static Map<Integer, ValueVector> take(Transaction transaction, TableSchema schema, String move) {
        Map<Integer, ValueVector> values = new HashMap<>();
        Table waiting = transaction.findTable(SCHEMA.name());
        if (waiting == null) {
            return values;
        }
        List<Column> columns = largeColumns(schema);
        ChangeBatch deletes = new ChangeBatch(SCHEMA);
        for (Column column : columns) {
            appendKey(deletes, transaction.table(schema.name()).id(), move, column.id());
            deletes.endRow(ChangeKind.DELETE);
        }
        ValueVector[] keys = {deletes.vector(0), deletes.vector(1), deletes.vector(2)};
        Lookup kept = waiting.lookup(keys, List.of(waiting.schema().columns().get(VALUE_SLOT)));
        for (int i = 0; i < columns.size(); i++) {
            if (kept.found(i)) {
                ValueVector value = ValueVector.create(Layout.BYTES, 1);
                value.appendFrom(kept.column(0), i);
                values.put(columns.get(i).id(), value);
            }
        }
        transaction.apply(SCHEMA.name(), deletes);
        return values;
    }

    private static void appendKey(ChangeBatch batch, long tableId, String move, int columnId) {
        Values.append(DataType.BIGINT, batch.vector(0), tableId);
        Values.append(DataType.VARCHAR, batch.vector(1), move);
        Values.append(DataType.INTEGER, batch.vector(2), columnId);
    }
}
