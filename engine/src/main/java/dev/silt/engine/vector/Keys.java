package dev.silt.engine.vector;

import java.util.Arrays;

/** Compares and sorts compound keys, which are rows across an array of vectors. */
public final class Keys {
    private static final int STRIDE = 16;
    private static final int INSERTION_SORT_ROWS = 12;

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

    /** The row numbers from 0 up to {@code count}, sorted by key. Equal keys keep their order. */
    public static int[] sortedRows(ValueVector[] keys, int count) {
        int[] rows = new int[count];
        Arrays.setAll(rows, row -> row);
        if (isSorted(keys, count)) {
            return rows;
        }
        int rowBits = Integer.SIZE - Integer.numberOfLeadingZeros(count);
        long[] packed = new long[count];
        boolean whole = pack(keys, packed, Long.SIZE - 1 - rowBits);
        for (int row = 0; row < count; row++) {
            packed[row] = packed[row] << rowBits | row;
        }
        Arrays.sort(packed);
        for (int i = 0; i < count; i++) {
            rows[i] = (int) (packed[i] & ((1L << rowBits) - 1));
        }
        if (!whole) {
            int[] scratch = new int[count];
            for (int from = 0, to = 1; from < count; from = to++) {
                while (to < count && packed[to] >>> rowBits == packed[from] >>> rowBits) {
                    to++;
                }
                mergeSort(keys, rows, scratch, from, to);
            }
        }
        return rows;
    }

    private static boolean isSorted(ValueVector[] keys, int count) {
        for (int row = 1; row < count; row++) {
            if (compare(keys, row - 1, keys, row) > 0) {
                return false;
            }
        }
        return true;
    }

    /** Packs the leading integer columns into {@code bits} bits, keeping order. Returns whether all of the key fit. */
    private static boolean pack(ValueVector[] keys, long[] packed, int bits) {
        int free = bits;
        for (ValueVector key : keys) {
            if (!(key instanceof Int64Vector integers) || key.mayHaveNulls()) {
                return false;
            }
            long[] values = integers.values();
            long least = Long.MAX_VALUE;
            long greatest = Long.MIN_VALUE;
            for (int row = 0; row < packed.length; row++) {
                least = Math.min(least, values[row]);
                greatest = Math.max(greatest, values[row]);
            }
            int width = Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
            int taken = Math.min(width, free);
            if (taken > 0) {
                for (int row = 0; row < packed.length; row++) {
                    packed[row] = packed[row] << taken | (values[row] - least) >>> (width - taken);
                }
            }
            if (taken < width) {
                return false;
            }
            free -= taken;
        }
        return true;
    }

    private static void mergeSort(ValueVector[] keys, int[] rows, int[] scratch, int from, int to) {
        if (to - from <= INSERTION_SORT_ROWS) {
            for (int i = from + 1; i < to; i++) {
                int row = rows[i];
                int place = i;
                for (; place > from && compare(keys, rows[place - 1], keys, row) > 0; place--) {
                    rows[place] = rows[place - 1];
                }
                rows[place] = row;
            }
            return;
        }
        int middle = (from + to) >>> 1;
        mergeSort(keys, rows, scratch, from, middle);
        mergeSort(keys, rows, scratch, middle, to);
        System.arraycopy(rows, from, scratch, from, middle - from);
        for (int left = from, right = middle, next = from; left < middle; next++) {
            boolean takeRight = right < to && compare(keys, rows[right], keys, scratch[left]) < 0;
            rows[next] = takeRight ? rows[right++] : scratch[left++];
        }
    }
}
