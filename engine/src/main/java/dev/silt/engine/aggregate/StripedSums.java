package dev.silt.engine.aggregate;

import java.util.Arrays;

/**
 * Adds to the sums of a few groups. Neighbouring rows then often share a group, and each addition would wait for the
 * last to be stored; so four rows in a row go to four copies of the sums, which are added up at the end.
 */
final class StripedSums {
    private static final int MAX_GROUPS = 64;
    private static final int STRIPES = 4;
    private static final int MIN_ROWS = 256;
    private static final int LAST = STRIPES * MAX_GROUPS - 1;

    private long[] stripes = {};

    static boolean pays(int groups, int rows) {
        return groups <= MAX_GROUPS && rows >= MIN_ROWS;
    }

    /** Adds {@code values[rows[i]]} to {@code sums[groups[i]]}. No sum may overflow. */
    void add(long[] values, int[] rows, int count, int[] groups, long[] sums) {
        long[] partial = cleared();
        int i = 0;
        // The masks change nothing, but tell the compiler that no index is out of bounds.
        for (; i < count - 3 && partial.length > LAST; i += STRIPES) {
            partial[groups[i] & LAST] += values[rows[i]];
            partial[(groups[i + 1] + MAX_GROUPS) & LAST] += values[rows[i + 1]];
            partial[(groups[i + 2] + 2 * MAX_GROUPS) & LAST] += values[rows[i + 2]];
            partial[(groups[i + 3] + 3 * MAX_GROUPS) & LAST] += values[rows[i + 3]];
        }
        for (; i < count; i++) {
            partial[groups[i]] += values[rows[i]];
        }
        addUp(partial, sums);
    }

    /** Adds one to {@code sums[groups[i]]}. */
    void count(int count, int[] groups, long[] sums) {
        long[] partial = cleared();
        int i = 0;
        for (; i < count - 3 && partial.length > LAST; i += STRIPES) {
            partial[groups[i] & LAST]++;
            partial[(groups[i + 1] + MAX_GROUPS) & LAST]++;
            partial[(groups[i + 2] + 2 * MAX_GROUPS) & LAST]++;
            partial[(groups[i + 3] + 3 * MAX_GROUPS) & LAST]++;
        }
        for (; i < count; i++) {
            partial[groups[i]]++;
        }
        addUp(partial, sums);
    }

    private long[] cleared() {
        if (stripes.length == 0) {
            stripes = new long[LAST + 1];
        }
        Arrays.fill(stripes, 0);
        return stripes;
    }

    private static void addUp(long[] partial, long[] sums) {
        for (int group = 0; group < sums.length; group++) {
            for (int stripe = group; stripe <= LAST; stripe += MAX_GROUPS) {
                sums[group] += partial[stripe];
            }
        }
    }
}
