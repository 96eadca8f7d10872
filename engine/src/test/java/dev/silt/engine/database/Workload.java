package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** Random tables and changes, applied to the engine and to the model alike. */
final class Workload {
    private static final List<DataType> TYPES =
            List.of(DataType.BIGINT, DataType.VARCHAR, DataType.DOUBLE, DataType.decimal(30, 2));

    final Random random;
    private final int keys;

    Workload(long seed, int keys) {
        random = new Random(seed);
        this.keys = keys;
    }

    TableSchema schema(String name) {
        List<Column> columns = new ArrayList<>();
        columns.add(Column.of("k1", type()));
        columns.add(Column.of("k2", type()));
        for (int i = 0; i < 4; i++) {
            columns.add(column("c" + i));
        }
        List<String> key = random.nextBoolean() ? List.of("k1") : List.of("k2", "k1");
        List<List<String>> clusterings =
                List.of(List.of(), List.of(), List.of("k1"), List.of("c0"), List.of("c1", "k1", "c0"));
        return TableSchema.create(name, columns, key, clusterings.get(random.nextInt(clusterings.size())));
    }

    Column column(String name) {
        Column column = Column.of(name, type());
        return switch (random.nextInt(4)) {
            case 0 -> column.withDefault(value(column.type(), 1));
            case 1 -> column.withDefault(value(column.type(), 2)).notNull();
            default -> column;
        };
    }

    List<ModelTable.Change> changes(TableSchema schema, int count) {
        List<ModelTable.Change> changes = new ArrayList<>();
        boolean partial = random.nextBoolean();
        int leftOut = random.nextInt(12);
        ChangeKind only = random.nextInt(3) == 0 ? kind() : null;
        // Changes to a stretch of keys empty whole groups, and leave others untouched.
        int span = random.nextBoolean() ? keys : Math.max(1, Math.min(keys, count / 2));
        int first = random.nextInt(keys - span + 1);
        for (int i = 0; i < count; i++) {
            Map<Integer, Object> values = row(schema, first + random.nextInt(span));
            values.keySet()
                    .removeIf(id -> !schema.primaryKey().contains(id)
                            && (id == leftOut || (partial && random.nextInt(3) == 0)));
            changes.add(new ModelTable.Change(only == null ? kind() : only, values));
        }
        return changes;
    }

    Map<Integer, Object> row(TableSchema schema, int key) {
        Map<Integer, Object> values = new HashMap<>();
        for (Column column : schema.columns()) {
            if (schema.primaryKey().contains(column.id())) {
                values.put(column.id(), value(column.type(), column.name().equals("k2") ? key / 50 : key));
            } else if (random.nextInt(column.nullable() ? 8 : 300) == 0) {
                values.put(column.id(), null);
            } else {
                // Few values, values that follow the key, or many.
                int[] choices = {random.nextInt(5), key / 8 + random.nextInt(2), random.nextInt(keys)};
                values.put(column.id(), value(column.type(), choices[column.id() % 3]));
            }
        }
        return values;
    }

    Object anyValue(DataType type) {
        return value(type, random.nextInt(random.nextBoolean() ? keys : 1 + keys / 8));
    }

    /** Applies changes to both, and checks that they reject and count the same ones. Returns the effective ones. */
    static List<ModelTable.Change> apply(Transaction transaction, ModelTable model, List<ModelTable.Change> changes) {
        Set<Integer> expectedRejections = new TreeSet<>();
        List<ModelTable.Change> effective = new ArrayList<>();
        for (int row = 0; row < changes.size(); row++) {
            Boolean effect = model.apply(changes.get(row));
            if (effect == null) {
                expectedRejections.add(row);
            } else if (effect) {
                effective.add(changes.get(row));
            }
        }
        Set<Integer> rejections = new TreeSet<>();
        long changed =
                transaction.apply(model.schema.name(), batch(model.schema, changes), (row, _) -> rejections.add(row));
        assertThat(rejections).isEqualTo(expectedRejections);
        assertThat(changed).isEqualTo(effective.size());
        return effective;
    }

    static ChangeBatch batch(TableSchema schema, List<ModelTable.Change> changes) {
        List<Column> columns = schema.columns().stream()
                .filter(column ->
                        changes.stream().anyMatch(change -> change.values().containsKey(column.id())))
                .toList();
        ChangeBatch batch = new ChangeBatch(schema, columns);
        for (ModelTable.Change change : changes) {
            for (int slot = 0; slot < columns.size(); slot++) {
                Column column = columns.get(slot);
                if (change.values().containsKey(column.id())) {
                    Values.append(
                            column.type(), batch.vector(slot), change.values().get(column.id()));
                }
            }
            batch.endRow(change.kind());
        }
        return batch;
    }

    private ChangeKind kind() {
        return random.nextInt(3) == 0
                ? ChangeKind.UPSERT
                : List.of(ChangeKind.values()).get(random.nextInt(5));
    }

    private DataType type() {
        return TYPES.get(random.nextInt(TYPES.size()));
    }

    private static Object value(DataType type, int number) {
        return switch (type.kind()) {
            case BIGINT -> number * 3L - 20;
            case DOUBLE -> number / 4.0 - 2;
            case DECIMAL -> new BigDecimal(BigInteger.valueOf(number - 3L).shiftLeft(number % 7 == 6 ? 70 : 0), 2);
            default -> "v" + number;
        };
    }
}
