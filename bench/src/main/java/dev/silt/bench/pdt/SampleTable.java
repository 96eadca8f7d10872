package dev.silt.bench.pdt;

import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A table of a key and four integers. Stored rows have the even key numbers, so that an insert fits after each. */
record SampleTable(KeyKind keyKind, TableSchema schema, int rows) {
    static final int VALUE_COLUMNS = 4;

    /** A change beside or to a stored row. An update sets one column. */
    record Change(ChangeKind kind, int row) {
        int keyNumber() {
            return 2 * row + (kind == ChangeKind.INSERT ? 1 : 0);
        }

        int updatedColumn() {
            return row % VALUE_COLUMNS;
        }

        long updatedValue() {
            return value(keyNumber(), updatedColumn()) + 1;
        }
    }

    static SampleTable load(Database database, KeyKind keyKind, int rows) {
        List<Column> columns = new ArrayList<>(keyKind.columns());
        List<String> key = columns.stream().map(Column::name).toList();
        for (int column = 0; column < VALUE_COLUMNS; column++) {
            columns.add(Column.of("value" + column, DataType.BIGINT));
        }
        SampleTable table =
                new SampleTable(keyKind, TableSchema.create(keyKind.toString(), columns, key, List.of()), rows);
        try (Transaction transaction = database.begin()) {
            transaction.createTable(table.schema);
            BulkLoad load = transaction.load(table.name());
            ChangeBatch batch = new ChangeBatch(table.schema);
            for (int row = 0; row < rows; row++) {
                table.appendRow(2 * row, batch);
                if (batch.size() == 65_536 || row == rows - 1) {
                    load.add(batch);
                    batch.clear();
                }
            }
            load.finish();
            transaction.commit();
        }
        return table;
    }

    /** A 20-bit value that looks random. */
    static long value(int keyNumber, int column) {
        long mixed = (keyNumber * (long) VALUE_COLUMNS + column) * 0x9E3779B97F4A7C15L;
        return ((mixed ^ (mixed >>> 31)) * 0xD6E8FEB86659FD93L) >>> 44;
    }

    String name() {
        return schema.name();
    }

    List<Column> valueColumns() {
        return schema.columns()
                .subList(schema.primaryKey().size(), schema.columns().size());
    }

    int[] shuffledRows() {
        Random random = new Random(1);
        int[] order = IntStream.range(0, rows).toArray();
        for (int last = rows - 1; last > 0; last--) {
            int other = random.nextInt(last + 1);
            int row = order[other];
            order[other] = order[last];
            order[last] = row;
        }
        return order;
    }

    void append(Change change, ChangeBatch batch) {
        if (change.kind() == ChangeKind.INSERT) {
            appendRow(change.keyNumber(), batch);
            return;
        }
        keyKind.append(change.keyNumber(), batch::vector);
        if (change.kind() == ChangeKind.UPDATE) {
            valueVector(change.updatedColumn(), batch).append(change.updatedValue());
        }
        batch.endRow(change.kind());
    }

    private void appendRow(int keyNumber, ChangeBatch batch) {
        keyKind.append(keyNumber, batch::vector);
        for (int column = 0; column < VALUE_COLUMNS; column++) {
            valueVector(column, batch).append(value(keyNumber, column));
        }
        batch.endRow(ChangeKind.INSERT);
    }

    private Int64Vector valueVector(int column, ChangeBatch batch) {
        return (Int64Vector) batch.vector(schema.primaryKey().size() + column);
    }
}
