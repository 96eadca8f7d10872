package dev.silt.engine.sort;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RowSorterTest {
    private static final int[] BITS = {0, 1, 3, 20, 31, 32, 62, 63, 64};

    @Test
    void integerKeysOfAnyRangeAndDirectionSortAsAStableComparisonDoes() {
        for (int seed = 0; seed < 400; seed++) {
            Random random = new Random(seed);
            int count = random.nextInt(300);
            List<ValueVector> columns = new ArrayList<>();
            List<SortKey> keys = new ArrayList<>();
            Comparator<Integer> ascending = (_, _) -> 0;
            Comparator<Integer> directed = ascending;
            for (int column = 0, width = 1 + random.nextInt(4); column < width; column++) {
                Int64Vector values = column(random, count);
                boolean descending = random.nextBoolean();
                Comparator<Integer> byValue = Comparator.comparingLong(values::get);
                columns.add(values);
                keys.add(new SortKey(column, descending, false));
                ascending = ascending.thenComparing(byValue);
                directed = directed.thenComparing(descending ? byValue.reversed() : byValue);
            }

            SortInput packed = new SortInput(columns, keys).packed(count);
            int[] order = RowSorter.identity(count);
            RadixSort sort = new RadixSort(packed.columns(), packed.keys(), order, () -> {});
            sort.finish(List.of(sort.all()));

            assertThat(order).as("seed %d", seed).isEqualTo(sorted(count, directed));
            assertThat(RowSorter.byKey(columns.toArray(ValueVector[]::new), count))
                    .as("seed %d", seed)
                    .isEqualTo(sorted(count, ascending));
        }
    }

    private static Int64Vector column(Random random, int count) {
        int bits = BITS[random.nextInt(BITS.length)];
        long[] bases = {0, -5, Long.MIN_VALUE, Long.MAX_VALUE - 7};
        long base = bases[random.nextInt(bases.length)];
        Int64Vector values = new Int64Vector(count);
        values.reset(count);
        for (int row = 0; row < count; row++) {
            boolean repeats = row > 0 && random.nextBoolean();
            values.values()[row] = repeats
                    ? values.get(random.nextInt(row))
                    : base + (bits == 0 ? 0 : random.nextLong() >>> (Long.SIZE - bits));
        }
        return values;
    }

    private static int[] sorted(int count, Comparator<Integer> order) {
        return IntStream.range(0, count)
                .boxed()
                .sorted(order)
                .mapToInt(row -> row)
                .toArray();
    }
}
