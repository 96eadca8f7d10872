package dev.silt.engine.pdt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/** Random changes to rows of a key and two values, as a tree and as a plain map from key to change. */
record Layer(DeltaTree tree, NavigableMap<Long, Change> changes) {
    static final int[] SORT_COLUMNS = {1};

    private static final List<Column> COLUMNS = TableSchema.create(
                    "t",
                    List.of(
                            Column.of("k", DataType.BIGINT),
                            Column.of("a", DataType.BIGINT),
                            Column.of("b", DataType.BIGINT)),
                    List.of("k"),
                    List.of())
            .columns();

    /** Values by column id. */
    record Change(EntryKind kind, Map<Integer, Long> values) {}

    static Layer random(Random random, NavigableMap<Long, Map<Integer, Long>> image, int keys, int count) {
        NavigableMap<Long, Change> changes = new TreeMap<>();
        // Runs of one kind make long chains of ghosts, and of inserts with one SID.
        while (changes.size() < count) {
            long key = random.nextInt(keys);
            int choice = random.nextInt(5);
            for (int run = random.nextInt(8) == 0 ? 1 + count / 3 : 1; run > 0 && key < keys; run--, key++) {
                changes.put(key, change(random, key, image.containsKey(key), choice));
            }
        }
        List<Long> order = new ArrayList<>(image.keySet());
        DeltaBuilder builder = new DeltaBuilder(SORT_COLUMNS, 0);
        int sid = 0;
        for (Map.Entry<Long, Change> entry : changes.entrySet()) {
            while (sid < order.size() && order.get(sid) < entry.getKey()) {
                sid++;
            }
            Map<Integer, Long> values = entry.getValue().values();
            Shape shape = Shape.of(COLUMNS.stream()
                    .filter(column -> values.containsKey(column.id()))
                    .toList());
            ValueVector[] vectors = builder.add(sid, entry.getValue().kind(), shape);
            for (int slot = 0; slot < shape.size(); slot++) {
                ((Int64Vector) vectors[slot]).append(values.get(shape.columnId(slot)));
            }
        }
        return new Layer(builder.build(), changes);
    }

    /** The model: applies the changes by key. */
    NavigableMap<Long, Map<Integer, Long>> byKey(NavigableMap<Long, Map<Integer, Long>> image) {
        NavigableMap<Long, Map<Integer, Long>> result = new TreeMap<>(image);
        changes.forEach((key, change) -> {
            if (change.kind() == EntryKind.DELETE) {
                result.remove(key);
            } else {
                Map<Integer, Long> row = new TreeMap<>(result.getOrDefault(key, Map.of()));
                row.putAll(change.values());
                result.put(key, row);
            }
        });
        return result;
    }

    /** Applies a tree by position alone, and checks its SIDs, RIDs and ghosts against the keys. */
    static List<Map<Integer, Long>> byPosition(DeltaTree tree, NavigableMap<Long, Map<Integer, Long>> image) {
        List<Map<Integer, Long>> below = new ArrayList<>(image.values());
        List<Map<Integer, Long>> result = new ArrayList<>();
        int next = 0;
        for (DeltaCursor entry = tree.cursor(); entry.isValid(); entry.next()) {
            while (next < entry.sid()) {
                result.add(below.get(next++));
            }
            assertThat(entry.rid()).isEqualTo(result.size());
            Map<Integer, Long> values = new TreeMap<>();
            if (entry.kind() == EntryKind.MODIFY) {
                values.putAll(below.get(next++));
            }
            Shape shape = entry.section().shape();
            for (int slot = 0; slot < shape.size(); slot++) {
                values.put(shape.columnId(slot), ((Int64Vector) entry.section().vectors()[slot]).get(entry.row()));
            }
            if (entry.kind() == EntryKind.DELETE) {
                assertThat(values).isEqualTo(Map.of(1, below.get(next++).get(1)));
                continue;
            }
            if (entry.kind() == EntryKind.INSERT) {
                Long following = next < below.size() ? below.get(next).get(1) : null;
                assertThat(following).isEqualTo(image.ceilingKey(values.get(1)));
            }
            result.add(values);
        }
        result.addAll(below.subList(next, below.size()));
        assertThat(tree.delta()).isEqualTo(result.size() - below.size());
        return result;
    }

    private static Change change(Random random, long key, boolean exists, int choice) {
        if (!exists) {
            return new Change(EntryKind.INSERT, Map.of(1, key, 2, random.nextLong(), 3, random.nextLong()));
        }
        return switch (choice) {
            case 0, 1 -> new Change(EntryKind.DELETE, Map.of(1, key));
            case 2, 3 -> new Change(EntryKind.MODIFY, Map.of(choice, random.nextLong()));
            default -> new Change(EntryKind.MODIFY, Map.of(2, random.nextLong(), 3, random.nextLong()));
        };
    }
}
