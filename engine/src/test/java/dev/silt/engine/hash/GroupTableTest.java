package dev.silt.engine.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.pipeline.MemoryBudget;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.WorkerPool;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Compares the numbers of groups with those that a map gives. */
class GroupTableTest {
    private static final int ROWS = 500;

    @AutoClose
    private final WorkerPool pool = new WorkerPool(1);

    @AutoClose
    private final QueryContext query = new QueryContext(pool, new MemoryBudget(1 << 30), new Cancellation(), Set.of());

    private final Random random = new Random(5);
    private final Map<Object, Integer> model = new HashMap<>();

    @Test
    void aStrangerAmongKnownKeysGetsAGroupOfItsOwn() {
        // Some strangers agree with a known key in all low bits.
        for (Long stranger : Arrays.asList(null, 107L, 99L, 100L + 8, 100L + (1L << 32), Long.MIN_VALUE + 100)) {
            model.clear();
            GroupTable table = new GroupTable(query, List.of(DataType.BIGINT));
            for (int batch = 0; batch < 8; batch++) {
                Object[] keys = keys(_ -> 100L + random.nextInt(7));
                if (batch % 4 == 3) {
                    keys[0] = stranger;
                }
                check(table, keys, Values.vectorOf(DataType.BIGINT, keys));
            }
        }
    }

    @Test
    void lateKeysAreFoundAmongRisingOnes() {
        GroupTable table = GroupTable.forSortedKeys(query, List.of(DataType.BIGINT));
        for (int batch = 0; batch < 40; batch++) {
            long first = batch < 10 ? 3L * ROWS * batch : random.nextInt(30 * ROWS) - 100;
            long step = batch < 10 ? 3 : random.nextInt(60) - 10;
            Object[] keys = keys(row -> first + step * row);
            check(table, keys, Values.vectorOf(DataType.BIGINT, keys));
        }
    }

    @Test
    void dictionariesOfAnySizeMayRepeatEntriesAndHaveUnusedOnes() {
        GroupTable table = new GroupTable(query, List.of(DataType.VARCHAR));
        for (int size = 1; size < 40; size++) {
            Object[] entries =
                    random.ints(size, 0, 100).mapToObj(Integer::toString).toArray();
            BytesVector dictionary = (BytesVector) Values.vectorOf(DataType.VARCHAR, entries);
            dictionary.strings().markDictionary();
            int[] codes = random.ints(ROWS, size / 2, size).toArray();
            BytesVector vector = new BytesVector(0);
            vector.gather(dictionary, codes, ROWS);
            check(table, keys(row -> entries[codes[row]]), vector);
        }
    }

    private static Object[] keys(IntFunction<Object> key) {
        return IntStream.range(0, ROWS).mapToObj(key).toArray();
    }

    private void check(GroupTable table, Object[] keys, ValueVector vector) {
        int[] rows = IntStream.range(0, ROWS)
                .filter(row -> row == 0 || random.nextInt(10) > 0)
                .toArray();
        int[] groups = new int[rows.length];
        table.assign(new ValueVector[] {vector}, rows, rows.length, groups);
        assertThat(groups)
                .isEqualTo(Arrays.stream(rows)
                        .map(row -> model.computeIfAbsent(keys[row], _ -> model.size()))
                        .toArray());
        assertThat(table.size()).isEqualTo(model.size());
    }
}
