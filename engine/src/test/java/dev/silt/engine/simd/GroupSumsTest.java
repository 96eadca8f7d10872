package dev.silt.engine.simd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class GroupSumsTest {
    @Test
    void sumsAgreeWithAPlainLoop() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            int size = random.nextInt(9) * GroupSums.ROWS_PER_STEP;
            int groupCount = random.nextInt(1, 2 * GroupSums.GROUPS_PER_PASS + 1);
            long[] values = random.longs(size).toArray();
            long[] groups = random.longs(size, -1, groupCount).toArray();
            long[] sums = random.longs(2 * GroupSums.GROUPS_PER_PASS).toArray();
            long[] expected = sums.clone();
            for (int row = 0; row < size; row++) {
                if (groups[row] >= 0) {
                    expected[(int) groups[row]] += values[row];
                }
            }
            GroupSums.add(values, groups, size, groupCount, sums);
            assertThat(sums).isEqualTo(expected);
        }
    }
}
