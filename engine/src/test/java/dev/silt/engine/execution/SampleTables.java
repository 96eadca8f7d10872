package dev.silt.engine.execution;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;

/** Stored tables of one shape and several sizes, most with changes pending, and the same rows as plain lists. */
final class SampleTables implements AutoCloseable {
    static final int ID = 0;
    static final int DAY = 1;
    static final int SKEWED = 2;
    static final int DENSE = 3;
    static final int SPARSE = 4;
    static final int PRICE = 5;
    static final int WIDE = 6;
    static final int RATIO = 7;
    static final int ODD = 8;
    static final int TAG = 9;
    static final int NOTE = 10;
    static final int FLAG = 11;
    static final int TOKEN = 12;
    static final int WIDTH = 13;

    static final List<Column> COLUMNS = List.of(
            Column.of("id", DataType.BIGINT),
            Column.of("day", DataType.INTEGER),
            Column.of("skewed", DataType.INTEGER),
            Column.of("dense", DataType.BIGINT),
            Column.of("sparse", DataType.BIGINT),
            Column.of("price", DataType.decimal(12, 2)),
            Column.of("wide", DataType.decimal(38, 2)),
            Column.of("ratio", DataType.DOUBLE),
            Column.of("odd", DataType.DOUBLE),
            Column.of("tag", DataType.VARCHAR),
            Column.of("note", DataType.VARCHAR),
            Column.of("flag", DataType.BOOLEAN),
            Column.of("token", DataType.UUID));

    private static final List<String> TAGS = List.of("", "a", "a\0", "ab", "abcdefg", "abcdefgh", "zebra", "é");
    private static final List<Double> ODD_DOUBLES =
            List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0.0, -0.0, -1.5, 1e300);

    final Database database;
    private final Map<String, List<List<Object>>> rows = new HashMap<>();
    private final Random random = new Random(7);

    SampleTables(Path directory) {
        database = Database.open(directory, DatabaseOptions.defaults().withRowGroupRows(20_000));
        create("empty", 0, List.of(), 0, 0);
        create("single", 1, List.of(), 0, 0);
        create("tiny", 40, List.of(), 0.2, 10);
        create("full", 300, List.of(), 0, 30);
        create("small", 2_500, List.of("day"), 0.1, 200);
        create("large", 80_000, List.of(), 0.02, 1_500);
        create("daily", 70_000, List.of("day"), 0.01, 1_000);
        create("clean", 40_000, List.of(), 0.05, 0);
    }

    static ScanNode scan(String table) {
        return new ScanNode(
                table,
                COLUMNS.stream().map(Column::name).toList(),
                COLUMNS.stream().map(Column::type).toList(),
                null,
                0);
    }

    List<List<Object>> rows(String table) {
        return rows.get(table);
    }

    private void create(String name, int count, List<String> clustering, double nullShare, int changes) {
        TableSchema schema = TableSchema.create(name, COLUMNS, List.of("id"), clustering);
        Map<Long, List<Object>> model = new TreeMap<>();
        ChangeBatch stored = new ChangeBatch(schema);
        for (long id = 0; id < 2L * count; id += 2) {
            model.put(id, append(stored, ChangeKind.INSERT, row(id, count, nullShare)));
        }
        database.write(transaction -> {
            transaction.createTable(schema);
            var load = transaction.load(name);
            load.add(stored);
            load.finish();
        });
        ChangeBatch pending = new ChangeBatch(schema);
        for (int change = 0; change < changes; change++) {
            long id = random.nextInt(2 * count);
            boolean deletes = random.nextInt(4) == 0;
            model.put(id, append(pending, deletes ? ChangeKind.DELETE : ChangeKind.UPSERT, row(id, count, nullShare)));
            if (deletes) {
                model.remove(id);
            }
        }
        database.write(transaction -> transaction.apply(name, pending));
        rows.put(name, new ArrayList<>(model.values()));
    }

    private static List<Object> append(ChangeBatch batch, ChangeKind kind, List<Object> row) {
        for (int column = 0; column < WIDTH; column++) {
            Values.append(COLUMNS.get(column).type(), batch.vector(column), row.get(column));
        }
        batch.endRow(kind);
        return row;
    }

    private List<Object> row(long id, int count, double nullShare) {
        long pick = random.nextInt(count);
        Object[] row = {
            id,
            (long) random.nextInt(1 + count / 6),
            (long) Integer.numberOfTrailingZeros(random.nextInt() | 1 << 20) - 2,
            (long) random.nextInt(2 * count),
            pick < 2 ? Long.MAX_VALUE + pick : pick * 0x9E3779B97F4A7C15L,
            BigDecimal.valueOf(random.nextInt(200_000) - 50_000, 2),
            new BigDecimal(BigInteger.valueOf(pick - 20).shiftLeft(pick % 3 == 0 ? 70 : 0), 2),
            random.nextInt(400) / 4.0 - 20,
            ODD_DOUBLES.get(random.nextInt(ODD_DOUBLES.size())),
            TAGS.get(random.nextInt(TAGS.size())),
            "a long shared prefix ".substring(0, (int) (pick % 4) * 7) + pick,
            random.nextInt(3) > 0,
            new UUID(pick * 0x5851F42D4C957F2DL, ~pick)
        };
        for (int column = DAY; column < WIDTH; column++) {
            row[column] = random.nextDouble() < nullShare ? null : row[column];
        }
        return Arrays.asList(row);
    }

    @Override
    public void close() {
        database.close();
    }
}
