package dev.silt.engine.database;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.simulation.Schedule;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Segment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/** Random steps that the property tests are made of, on the table {@code t}. */
final class Scenario {
    static final Path FOLDER = Schedule.FOLDER;

    private Scenario() {}

    static DatabaseOptions tinyOptions(SimulatedDisk disk, Random random, int rowGroupRows) {
        return DatabaseOptions.defaults()
                .withFiles(disk)
                .withRowGroupRows(rowGroupRows)
                .withWriteLayerEntries(1 + random.nextInt(3 * rowGroupRows))
                .withCacheBytes(random.nextBoolean() ? 4096 + 8L * rowGroupRows : 1 << 26)
                .withDeltaBytes(random.nextBoolean() ? 400L * rowGroupRows : 1 << 30);
    }

    /** One statement: mostly changes, and now and then a new definition or new contents. */
    static void statement(Transaction transaction, ModelTable model, Workload workload, int size) {
        Random random = workload.random;
        TableSchema schema = model.schema;
        switch (random.nextInt(30)) {
            case 0 -> {
                model.addColumn(schema.withColumnAdded(workload.column("n" + schema.nextColumnId())));
                transaction.alterTable("t", model.schema);
            }
            case 1 -> {
                Column last = schema.columns().getLast();
                if (!schema.sortColumns().contains(last) && schema.columns().size() > 4) {
                    model.schema = schema.withColumnDropped(last);
                    transaction.alterTable("t", model.schema);
                }
            }
            case 2 -> {
                transaction.truncate("t");
                model.rows.clear();
                if (random.nextBoolean()) {
                    load(transaction, model, workload, size);
                }
            }
            default -> Workload.apply(transaction, model, workload.changes(schema, 1 + random.nextInt(size)));
        }
    }

    /** Loads rows that start in key order, and may then stray from it a little or far. */
    static void load(Transaction transaction, ModelTable model, Workload workload, int keys) {
        ModelTable fresh = new ModelTable(model.schema);
        for (int key = 0; key < keys; key++) {
            fresh.apply(new ModelTable.Change(ChangeKind.UPSERT, workload.row(model.schema, key)));
        }
        List<ModelTable.Change> changes = new ArrayList<>();
        for (List<Object> key : fresh.sorted(model.schema.keyColumns())) {
            changes.add(new ModelTable.Change(ChangeKind.UPSERT, fresh.rows.get(key)));
        }
        int disorder = List.of(1, 1, 5, 2000).get(workload.random.nextInt(4));
        for (int from = workload.random.nextInt(1 + keys); from < changes.size(); from += disorder) {
            Collections.shuffle(changes.subList(from, Math.min(changes.size(), from + disorder)), workload.random);
        }
        if (workload.random.nextBoolean()) {
            changes.addAll(workload.changes(model.schema, 1 + keys / 4));
        }
        changes.removeIf(change -> model.apply(change) == null);
        BulkLoad load = transaction.load("t");
        for (int from = 0, step = 1 + keys / 5; from < changes.size(); from += step) {
            load.add(Workload.batch(model.schema, changes.subList(from, Math.min(changes.size(), from + step))));
        }
        load.finish();
    }

    /** Rewrites random runs of one part. {@code meanwhile} runs after they are chosen and before they are published. */
    static void rewrite(Database database, Random random, Runnable meanwhile) {
        long id;
        int parts;
        try (Snapshot snapshot = database.snapshot()) {
            id = snapshot.table("t").id();
            parts = snapshot.table("t").parts().size();
        }
        Function<List<Segment>, List<Maintenance.Run>> choose = segments -> {
            List<Maintenance.Run> runs = new ArrayList<>();
            for (int from = random.nextInt(2); from < segments.size(); from += random.nextInt(3)) {
                int to = Math.min(segments.size(), from + (random.nextInt(4) == 0 ? 3 : 1));
                runs.add(new Maintenance.Run(from, to));
                from = to;
            }
            meanwhile.run();
            return runs;
        };
        if (random.nextBoolean()) {
            database.maintenance().propagate(id);
        }
        database.maintenance().rewrite(id, random.nextInt(parts), choose);
    }
}
