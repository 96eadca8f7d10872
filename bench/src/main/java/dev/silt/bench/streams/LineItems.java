package dev.silt.bench.streams;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;

/** TPC-H's lineitem, cut down to its key and the columns that Q1 and Q6 read, in a data folder. */
record LineItems(Path folder, long lastOrderKey, long touchedBytes) {
    private static final DataType MONEY = DataType.decimal(15, 2);
    private static final TableSchema SCHEMA = TableSchema.create(
            "lineitem",
            List.of(
                    Column.of("l_orderkey", DataType.BIGINT),
                    Column.of("l_linenumber", DataType.INTEGER),
                    Column.of("l_extendedprice", MONEY),
                    Column.of("l_tax", MONEY),
                    Column.of("l_quantity", MONEY),
                    Column.of("l_discount", MONEY),
                    Column.of("l_shipdate", DataType.DATE),
                    Column.of("l_returnflag", DataType.VARCHAR),
                    Column.of("l_linestatus", DataType.VARCHAR)),
            List.of("l_orderkey", "l_linenumber"),
            List.of());

    /** Generates the table unless the folder has it. */
    static LineItems open(Path folder, double scale, DatabaseOptions options) throws IOException {
        if (!Files.exists(folder)) {
            Report.progress("generating lineitem at scale " + scale);
            try (Folder work = Folder.createIn(folder.resolveSibling("work"))) {
                try (Database database = Database.open(work.path(), options)) {
                    database.write(transaction -> load(transaction, scale));
                    database.maintenance().persist();
                }
                work.keepAs(folder);
            }
        }
        try (Database database = Database.open(folder, DatabaseOptions.defaults());
                Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table(SCHEMA.name());
            Int64Vector keys =
                    (Int64Vector) table.range(SCHEMA.column("l_orderkey")).bounds();
            long touched = table.rows().groups().stream()
                    .flatMap(group -> SCHEMA.columns().stream()
                            .filter(column -> !column.name().equals("l_linenumber"))
                            .map(column -> Objects.requireNonNull(group.chunk(column.id()))))
                    .mapToLong(chunk -> chunk.bytes())
                    .sum();
            return new LineItems(folder, keys.get(ValueRange.MAXIMUM), touched);
        }
    }

    /** Gives random orders' first lines another price and tax. Quantities, and the rows that pass filters, stay. */
    void update(Database database, Random random, int rows) {
        ChangeBatch batch = new ChangeBatch(SCHEMA, SCHEMA.columns().subList(0, 4));
        for (int row = 0; row < rows; row++) {
            // Only the first 8 of every 32 order keys are in use.
            long order = random.nextLong(lastOrderKey) & ~24L;
            append(batch, order, 1, random.nextLong(90_000, 10_000_000), random.nextInt(9));
            batch.endRow(ChangeKind.UPDATE);
        }
        database.write(transaction -> transaction.apply(SCHEMA.name(), batch));
    }

    private static void load(Transaction transaction, double scale) {
        transaction.createTable(SCHEMA);
        BulkLoad load = transaction.load(SCHEMA.name());
        ChangeBatch batch = new ChangeBatch(SCHEMA);
        for (LineItem item : new LineItemGenerator(scale, 1, 1)) {
            append(
                    batch,
                    item.orderKey(),
                    item.lineNumber(),
                    item.extendedPriceInCents(),
                    item.taxPercent(),
                    100 * item.quantity(),
                    item.discountPercent(),
                    item.shipDate());
            ((BytesVector) batch.vector(7)).append(item.returnFlag());
            ((BytesVector) batch.vector(8)).append(item.status());
            batch.endRow(ChangeKind.INSERT);
            if (batch.size() == Batch.CAPACITY) {
                load.add(batch);
                batch.clear();
            }
        }
        load.add(batch);
        load.finish();
    }

    private static void append(ChangeBatch batch, long... values) {
        for (int slot = 0; slot < values.length; slot++) {
            ((Int64Vector) batch.vector(slot)).append(values[slot]);
        }
    }
}
