package dev.silt.engine.database;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/** A table {@code t} of numbers, for tests that need no random schema. */
final class Numbers {
    static final TableSchema SCHEMA = TableSchema.create(
            "t",
            List.of(
                    Column.of("k", DataType.BIGINT),
                    Column.of("v", DataType.BIGINT),
                    Column.of("other", DataType.BIGINT)),
            List.of("k"),
            List.of());
    static final Column KEY = SCHEMA.column("k");
    static final Column VALUE = SCHEMA.column("v");

    private Numbers() {}

    static Database loaded(DatabaseOptions options, int rows) {
        Database database = Database.open(Scenario.FOLDER, options);
        database.write(transaction -> {
            transaction.createTable(SCHEMA);
            ChangeBatch batch = new ChangeBatch(SCHEMA);
            for (long key = 0; key < rows; key++) {
                ((Int64Vector) batch.vector(0)).append(key);
                ((Int64Vector) batch.vector(1)).append(key);
                ((Int64Vector) batch.vector(2)).append(Long.reverse(key * key * 0x9E3779B97F4A7C15L));
                batch.endRow(ChangeKind.INSERT);
            }
            BulkLoad load = transaction.load("t");
            load.add(batch);
            load.finish();
        });
        return database;
    }

    static void upsert(Database database, LongStream keys, LongUnaryOperator values) {
        database.write(transaction -> transaction.apply("t", batch(ChangeKind.UPSERT, keys, values)));
    }

    static ChangeBatch batch(ChangeKind kind, LongStream keys, LongUnaryOperator values) {
        ChangeBatch batch = new ChangeBatch(SCHEMA, List.of(KEY, VALUE));
        keys.forEach(key -> {
            ((Int64Vector) batch.vector(0)).append(key);
            ((Int64Vector) batch.vector(1)).append(values.applyAsLong(key));
            batch.endRow(kind);
        });
        return batch;
    }

    static void rewriteAll(Database database) {
        long id = database.maintenance().tables().iterator().next().id();
        database.maintenance().propagate(id);
        database.maintenance().rewrite(id, 0, segments -> List.of(new Maintenance.Run(0, segments.size())));
    }

    static List<List<Object>> rows(ReadView view) {
        return TableChecks.rows(view.table("t"), SCHEMA.columns(), List.of(), true);
    }

    static List<List<Object>> rows(Database database) {
        try (Snapshot snapshot = database.snapshot()) {
            return rows(snapshot);
        }
    }
}
