package dev.silt.ingest.apply;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.TreeMap;

/** The ids of each source's latest transactions, in a ring, by which a redelivery is known after a restart. */
public final class AppliedTransactions {
    private static final String COUNTS = "source-transactions";
    private static final TableSchema SCHEMA = TableSchema.create(
            "system.$applied_transactions",
            List.of(
                    Column.of("source", DataType.VARCHAR),
                    Column.of("slot", DataType.INTEGER),
                    Column.of("number", DataType.BIGINT),
                    Column.of("id", DataType.VARCHAR)),
            List.of("source", "slot"),
            List.of());

    private AppliedTransactions() {}

    /** Oldest first. */
    public static List<String> read(ReadView view, String source) {
        TreeMap<Long, String> ids = new TreeMap<>();
        SystemTables.scan(view, SCHEMA, row -> {
            if (row.text(0).equals(source)) {
                ids.put(row.number(2), row.text(3));
            }
        });
        return List.copyOf(ids.values());
    }

    public static void add(Transaction transaction, String source, List<String> ids, int ringSize) {
        SystemTables.ensure(transaction, SCHEMA);
        long number = Long.parseLong(transaction.properties(COUNTS).getOrDefault(source, "0"));
        ChangeBatch batch = new ChangeBatch(SCHEMA);
        for (String id : ids) {
            SystemTables.append(batch, ChangeKind.UPSERT, source, number % ringSize, number, id);
            number++;
        }
        transaction.apply(SCHEMA.name(), batch);
        transaction.putProperty(COUNTS, source, Long.toString(number));
    }

    public static void clear(Transaction transaction, String source) {
        SystemTables.delete(transaction, SCHEMA, row -> row.text(0).equals(source));
        transaction.removeProperty(COUNTS, source);
    }
}
