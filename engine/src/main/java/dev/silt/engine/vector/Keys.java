package dev.silt.engine.vector;

/** Compares and searches compound keys, which are rows across an array of vectors. */
public final class Keys {
    private static final int STRIDE = 16;

    private Keys() {}

    public static int compare(ValueVector[] left, int leftRow, ValueVector[] right, int rightRow) {
        for (int column = 0; column < left.length; column++) {
            int order = left[column].compare(leftRow, right[column], rightRow);
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }

    /** The first of some sorted rows whose key is not smaller, or {@code to}. The nearer it is, the sooner it is found. */
    public static int lowerBound(ValueVector[] sorted, int from, int to, ValueVector[] key, int keyRow) {
        int low = from;
        if (sorted[0] instanceof Int64Vector leading && !leading.mayHaveNulls() && !key[0].isNull(keyRow)) {
            long wanted = ((Int64Vector) key[0]).get(keyRow);
            long[] values = leading.values();
            while (low + STRIDE < to && values[low + STRIDE] < wanted) {
                low += STRIDE;
            }
            while (low < to && values[low] < wanted) {
                low++;
            }
        }
        int high = low;
        for (int step = 1; high < to && compare(sorted, high, key, keyRow) < 0; step *= 2) {
            low = high + 1;
            high = Math.min(to, high + step);
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compare(sorted, middle, key, keyRow) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public static boolean isSorted(ValueVector[] keys, int count) {
        for (int row = 1; row < count; row++) {
            if (compare(keys, row - 1, keys, row) > 0) {
                return false;
            }
        }
        return true;
    }
}
