package dev.silt.engine.aggregate;

import dev.silt.engine.simd.GroupSums;
import dev.silt.engine.vector.Batch;
import java.util.Arrays;

/** A vector's rows in very few groups, laid out once so that each sum over them is a pass in registers. */
final class FewGroups {
    private static final int MAX_GROUPS = 2 * GroupSums.GROUPS_PER_PASS;
    private static final int MIN_ROWS = 256;
    private static final long UNSELECTED = -1;
    private static final long[] ONES = new long[Batch.CAPACITY];

    static {
        Arrays.fill(ONES, 1);
    }

    private final long[] groupOfRow = new long[Batch.CAPACITY];
    private final long[] totals = new long[MAX_GROUPS];
    private final long[] rowCounts = new long[MAX_GROUPS];
    private int size;
    private int groupCount;

    static boolean pays(int groups, int[] rows, int count) {
        return GroupSums.AVAILABLE && groups <= MAX_GROUPS && count >= MIN_ROWS && 2 * count > rows[count - 1];
    }

    /** Puts row {@code rows[i]} in group {@code groups[i]}, of so many. */
    void assign(int[] rows, int count, int[] groups, int groupTotal) {
        size = rows[count - 1] + 1;
        groupCount = groupTotal;
        Arrays.fill(groupOfRow, 0, size, UNSELECTED);
        for (int i = 0; i < count; i++) {
            groupOfRow[rows[i]] = groups[i];
        }
        sum(ONES, rowCounts);
    }

    /** Adds each row's value to its group's sum. No sum may overflow. */
    void add(long[] values, long[] sums) {
        sum(values, totals);
        for (int group = 0; group < groupCount; group++) {
            sums[group] += totals[group];
        }
    }

    /** Adds one for each row to its group's sum. */
    void count(long[] sums) {
        for (int group = 0; group < groupCount; group++) {
            sums[group] += rowCounts[group];
        }
    }

    /** Adds one for each row whose flag is 0, and not 1, to its group's sum. */
    void countFalse(long[] flags, long[] sums) {
        sum(flags, totals);
        for (int group = 0; group < groupCount; group++) {
            sums[group] += rowCounts[group] - totals[group];
        }
    }

    private void sum(long[] values, long[] target) {
        int whole = size & -GroupSums.ROWS_PER_STEP;
        Arrays.fill(target, 0);
        GroupSums.add(values, groupOfRow, whole, groupCount, target);
        for (int row = whole; row < size; row++) {
            if (groupOfRow[row] != UNSELECTED) {
                target[(int) groupOfRow[row]] += values[row];
            }
        }
    }
}
