package dev.silt.engine.aggregate;

import dev.silt.engine.simd.GroupSums;
import dev.silt.engine.vector.Batch;
import java.util.Arrays;

/**
 * A vector's rows in very few groups, laid out once so that each sum over them is a pass in registers. The largest groups
 * get the slots of the first pass. Where that leaves few rows, those are added one by one, which spares a second pass.
 */
final class FewGroups {
    private static final int FIRST_PASS_SLOTS = GroupSums.GROUPS_PER_PASS;
    private static final int MAX_GROUPS = 2 * FIRST_PASS_SLOTS;
    private static final int MIN_ROWS = 256;
    /** A pass costs about as much as adding one row in this many singly. */
    private static final int ROWS_PER_LEFTOVER = 16;

    private static final long UNSELECTED = -1;
    private static final long[] ONES = new long[Batch.CAPACITY];

    static {
        Arrays.fill(ONES, 1);
    }

    private final int[] slotOfGroup = new int[MAX_GROUPS];
    private final long[] slotOfRow = new long[Batch.CAPACITY];
    private final int[] leftovers = new int[Batch.CAPACITY];
    private final long[] totals = new long[MAX_GROUPS];
    private final long[] rowCounts = new long[MAX_GROUPS];
    private int size;
    private int groupCount;
    private int leftoverCount;
    private boolean takesTwoPasses;

    FewGroups() {
        Arrays.setAll(slotOfGroup, group -> group);
    }

    static boolean pays(int groups, int[] rows, int count) {
        return GroupSums.AVAILABLE && groups <= MAX_GROUPS && count >= MIN_ROWS && 2 * count > rows[count - 1];
    }

    /** Puts row {@code rows[i]} in group {@code groups[i]}, of so many. */
    void assign(int[] rows, int count, int[] groups, int groupTotal) {
        if (takesTwoPasses) {
            rankByLastCounts();
        }
        size = rows[count - 1] + 1;
        groupCount = groupTotal;
        Arrays.fill(slotOfRow, 0, size, UNSELECTED);
        int found = 0;
        for (int i = 0; i < count; i++) {
            int slot = slotOfGroup[groups[i]];
            slotOfRow[rows[i]] = slot;
            leftovers[found] = rows[i];
            found += (FIRST_PASS_SLOTS - 1 - slot) >>> 31;
        }
        takesTwoPasses = found * ROWS_PER_LEFTOVER > size;
        leftoverCount = takesTwoPasses ? 0 : found;
        sum(ONES, rowCounts);
    }

    /** Adds each row's value to its group's sum. No sum may overflow. */
    void add(long[] values, long[] sums) {
        sum(values, totals);
        for (int group = 0; group < groupCount; group++) {
            sums[group] += totals[slotOfGroup[group]];
        }
    }

    /** Adds one for each row to its group's sum. */
    void count(long[] sums) {
        for (int group = 0; group < groupCount; group++) {
            sums[group] += rowCounts[slotOfGroup[group]];
        }
    }

    /** Adds one for each row whose flag is 0, and not 1, to its group's sum. */
    void countFalse(long[] flags, long[] sums) {
        sum(flags, totals);
        for (int group = 0; group < groupCount; group++) {
            sums[group] += rowCounts[slotOfGroup[group]] - totals[slotOfGroup[group]];
        }
    }

    private void rankByLastCounts() {
        int[] last = slotOfGroup.clone();
        for (int group = 0; group < MAX_GROUPS; group++) {
            int ahead = 0;
            for (int other = 0; other < MAX_GROUPS; other++) {
                long lead = rowCounts[last[other]] - rowCounts[last[group]];
                ahead += lead > 0 || (lead == 0 && other < group) ? 1 : 0;
            }
            slotOfGroup[group] = ahead;
        }
    }

    private void sum(long[] values, long[] target) {
        int whole = size & -GroupSums.ROWS_PER_STEP;
        Arrays.fill(target, 0);
        GroupSums.add(values, slotOfRow, whole, takesTwoPasses ? MAX_GROUPS : FIRST_PASS_SLOTS, target);
        for (int i = 0; i < leftoverCount && leftovers[i] < whole; i++) {
            target[(int) slotOfRow[leftovers[i]]] += values[leftovers[i]];
        }
        for (int row = whole; row < size; row++) {
            if (slotOfRow[row] != UNSELECTED) {
                target[(int) slotOfRow[row]] += values[row];
            }
        }
    }
}
