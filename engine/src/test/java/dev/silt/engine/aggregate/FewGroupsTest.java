package dev.silt.engine.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.vector.Batch;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FewGroupsTest {
    private final Random random = new Random(1);
    private final FewGroups few = new FewGroups();

    @Test
    void sumsMatchAPlainLoopWhileTheLargestGroupsChange() {
        for (int phase = 0; phase < 60; phase++) {
            int groupCount = random.nextInt(1, 9);
            int[] common = random.ints(random.nextInt(1, 6), 0, groupCount).toArray();
            double rareShare = new double[] {0, 0.01, 0.1, 1}[phase % 4];
            for (int vector = 0; vector < 3; vector++) {
                int[] rows = IntStream.range(0, random.nextInt(300, Batch.CAPACITY + 1))
                        .filter(_ -> random.nextInt(10) > 0)
                        .toArray();
                int[] groups = IntStream.of(rows)
                        .map(_ -> random.nextDouble() < rareShare
                                ? random.nextInt(groupCount)
                                : common[random.nextInt(common.length)])
                        .toArray();
                check(rows, groups, groupCount);
            }
        }
    }

    private void check(int[] rows, int[] groups, int groupCount) {
        long[] values = random.longs(Batch.CAPACITY, -1L << 40, 1L << 40).toArray();
        long[] flags = random.longs(Batch.CAPACITY, 0, 2).toArray();
        long[][] expected = new long[3][groupCount];
        for (int i = 0; i < rows.length; i++) {
            expected[0][groups[i]] += values[rows[i]];
            expected[1][groups[i]]++;
            expected[2][groups[i]] += 1 - flags[rows[i]];
        }
        long[][] actual = new long[3][groupCount];
        few.assign(rows, rows.length, groups, groupCount);
        few.add(values, actual[0]);
        few.count(actual[1]);
        few.countFalse(flags, actual[2]);
        assertThat(actual).isDeepEqualTo(expected);
    }
}
