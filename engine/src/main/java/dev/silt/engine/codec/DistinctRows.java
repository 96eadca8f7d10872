package dev.silt.engine.codec;

import java.util.Arrays;
import java.util.Comparator;

/** Finds a block's distinct values for a dictionary, and gives up early when there are too many. */
final class DistinctRows {
    private static final int MIN_AVERAGE_REPEATS = 4;
    private static final int MAX_ENTRIES = Block.MAX_ROWS / MIN_AVERAGE_REPEATS;
    private static final int SLOT_MASK = 4 * MAX_ENTRIES - 1;

    // Values drawn from MAX_ENTRIES would repeat about 30 times among the first 512.
    private static final int TRIAL_ROWS = 512;
    private static final int TRIAL_ENTRIES = TRIAL_ROWS - 12;

    /** An entry's number plus one, or zero. */
    private final short[] slots = new short[SLOT_MASK + 1];

    private final int[] firstRows = new int[MAX_ENTRIES];
    private final long[] heads = new long[MAX_ENTRIES];
    private final short[] entries = new short[Block.MAX_ROWS + 1];
    private int count;
    private int limit;

    int count() {
        return count;
    }

    /** Returns whether a dictionary suits these values, with codes of at most {@code maxWidth} bits. */
    boolean find(long[] values, int rows, int maxWidth) {
        start(rows);
        limit = (int) Math.min(limit, 1L << maxWidth);
        for (int row = 0; row < rows; row++) {
            long value = values[row];
            int slot = (int) Words.hash(value) & SLOT_MASK;
            while (slots[slot] != 0 && heads[slots[slot] - 1] != value) {
                slot = (slot + 1) & SLOT_MASK;
            }
            if (slots[slot] == 0 && !add(slot, row, value)) {
                return false;
            }
            entries[row] = slots[slot];
        }
        return true;
    }

    /** Returns whether a dictionary suits these strings. */
    boolean find(TextRows text) {
        start(text.count());
        byte[] data = text.data();
        for (int row = 0; row < text.count(); row++) {
            int start = text.start(row);
            int length = text.length(row);
            long head = Words.head(data, start, length);
            int slot = (int) Words.hash(data, start, length) & SLOT_MASK;
            while (slots[slot] != 0 && !matches(slots[slot] - 1, head, text, start, length)) {
                slot = (slot + 1) & SLOT_MASK;
            }
            if (slots[slot] == 0 && !add(slot, row, head)) {
                return false;
            }
            entries[row] = slots[slot];
        }
        return true;
    }

    /** Sorts the entries, writes each row's rank into {@code codes}, and returns a row of each entry in order. */
    int[] rank(Comparator<Integer> rowOrder, int rows, long[] codes) {
        int[] sorted = Arrays.stream(firstRows, 0, count)
                .boxed()
                .sorted(rowOrder)
                .mapToInt(Integer::intValue)
                .toArray();
        int[] ranks = new int[count + 1];
        for (int rank = 0; rank < count; rank++) {
            ranks[entries[sorted[rank]]] = rank;
        }
        for (int row = 0; row < rows; row++) {
            codes[row] = ranks[entries[row]];
        }
        return sorted;
    }

    private void start(int rows) {
        Arrays.fill(slots, (short) 0);
        count = 0;
        limit = Math.max(1, rows / MIN_AVERAGE_REPEATS);
    }

    private boolean matches(int entry, long head, TextRows text, int start, int length) {
        int row = firstRows[entry];
        if (heads[entry] != head || text.length(row) != length) {
            return false;
        }
        byte[] data = text.data();
        int other = text.start(row);
        return length <= Long.BYTES || Arrays.equals(data, start, start + length, data, other, other + length);
    }

    private boolean add(int slot, int row, long head) {
        if (count == limit || (count == TRIAL_ENTRIES && row < TRIAL_ROWS)) {
            return false;
        }
        firstRows[count] = row;
        heads[count] = head;
        slots[slot] = (short) ++count;
        return true;
    }
}
