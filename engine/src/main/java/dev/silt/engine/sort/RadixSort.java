package dev.silt.engine.sort;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * A stable radix sort of row numbers, most significant bits first. It reads one normalised word of one key at a time,
 * and a further word only for the rows that still tie. Its ranges are independent, so workers share them out.
 */
final class RadixSort {
    private static final int INSERTION_ROWS = 32;
    private static final int MAX_RADIX_BITS = 11;
    private static final int ROWS_PER_CHECK = 1 << 14;

    /** Rows that tie on everything before this word of this key. Once {@code loaded}, the word is in place. */
    record Range(int from, int to, int key, int depth, boolean loaded) {
        int size() {
            return to - from;
        }
    }

    private final Runnable check;
    private final List<ValueVector> columns;
    private final List<SortKey> keys;
    private final int[] order;
    private final long[] words;
    private final int[] spareOrder;
    private final long[] spareWords;

    RadixSort(List<ValueVector> columns, List<SortKey> keys, int[] order, Runnable check) {
        this.check = check;
        this.columns = columns;
        this.keys = keys;
        this.order = order;
        words = new long[order.length];
        spareOrder = new int[order.length];
        spareWords = new long[order.length];
    }

    Range all() {
        return new Range(0, order.length, 0, 0, false);
    }

    /** Sorts these ranges to the end. */
    void finish(List<Range> ranges) {
        Deque<Range> pending = new ArrayDeque<>(ranges);
        int rowsSinceCheck = 0;
        while (!pending.isEmpty()) {
            Range range = pending.pop();
            rowsSinceCheck += range.size();
            if (rowsSinceCheck > ROWS_PER_CHECK) {
                check.run();
                rowsSinceCheck = 0;
            }
            step(range, pending);
        }
    }

    /** Takes one pass over a range, and adds what is left of it to the pending ones. */
    void step(Range range, Deque<Range> pending) {
        Range values = range.loaded ? range : load(range, pending);
        if (values.size() <= INSERTION_ROWS) {
            finishSmall(values.from, values.to, values, pending);
            return;
        }
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        boolean sorted = true;
        for (int i = values.from; i < values.to; i++) {
            sorted &= words[i] >= greatest;
            least = Math.min(least, words[i]);
            greatest = Math.max(greatest, words[i]);
        }
        if (sorted) {
            pushTies(values.from, values.to, values, pending);
        } else {
            scatter(values, least, greatest, pending);
        }
    }

    /** Sets the NULLs aside, and returns the range of the other rows with their words in place. */
    private Range load(Range range, Deque<Range> pending) {
        SortKey key = keys.get(range.key);
        ValueVector column = columns.get(key.column());
        int from = range.from;
        int to = range.to;
        if (range.depth == 0 && column.mayHaveNulls()) {
            int split = partition(column.nulls(), key.nullsFirst(), from, to);
            if (key.nullsFirst()) {
                pushNextKey(from, split, range.key, pending);
                from = split;
            } else {
                pushNextKey(split, to, range.key, pending);
                to = split;
            }
        }
        SortWords.load(column, range.depth, key.descending() ? -1 : 0, order, from, to, words);
        return new Range(from, to, range.key, range.depth, true);
    }

    private int partition(boolean[] flags, boolean first, int from, int to) {
        int front = from;
        int back = from;
        for (int i = from; i < to; i++) {
            if (flags[order[i]] == first) {
                order[front++] = order[i];
            } else {
                spareOrder[back++] = order[i];
            }
        }
        System.arraycopy(spareOrder, from, order, front, back - from);
        return front;
    }

    private void scatter(Range range, long least, long greatest, Deque<Range> pending) {
        int spanBits = Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
        int radixBits = Math.min(MAX_RADIX_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(range.size()) - 1);
        int shift = Math.max(0, spanBits - radixBits);
        int[] ends = new int[(int) ((greatest - least) >>> shift) + 1];
        for (int i = range.from; i < range.to; i++) {
            ends[(int) ((words[i] - least) >>> shift)]++;
        }
        for (int bucket = 0, start = range.from; bucket < ends.length; bucket++) {
            int size = ends[bucket];
            ends[bucket] = start;
            start += size;
        }
        for (int i = range.from; i < range.to; i++) {
            int target = ends[(int) ((words[i] - least) >>> shift)]++;
            spareWords[target] = words[i];
            spareOrder[target] = order[i];
        }
        System.arraycopy(spareWords, range.from, words, range.from, range.size());
        System.arraycopy(spareOrder, range.from, order, range.from, range.size());
        // Neighbouring small buckets are finished together, in one nearly sorted pass.
        int smallFrom = range.from;
        int start = range.from;
        for (int end : ends) {
            if (end - start > INSERTION_ROWS) {
                finishSmall(smallFrom, start, range, pending);
                pending.push(new Range(start, end, range.key, range.depth, true));
                smallFrom = end;
            }
            start = end;
        }
        finishSmall(smallFrom, range.to, range, pending);
    }

    private void finishSmall(int from, int to, Range level, Deque<Range> pending) {
        for (int i = from + 1; i < to; i++) {
            long word = words[i];
            int row = order[i];
            int target = i;
            for (; target > from && words[target - 1] > word; target--) {
                words[target] = words[target - 1];
                order[target] = order[target - 1];
            }
            words[target] = word;
            order[target] = row;
        }
        pushTies(from, to, level, pending);
    }

    private void pushTies(int from, int to, Range level, Deque<Range> pending) {
        SortKey key = keys.get(level.key);
        ValueVector column = columns.get(key.column());
        for (int start = from, end; start < to; start = end) {
            long word = words[start];
            end = start + 1;
            while (end < to && words[end] == word) {
                end++;
            }
            if (end - start > 1 && SortWords.continues(column, level.depth, key.descending() ? ~word : word)) {
                pending.push(new Range(start, end, level.key, level.depth + 1, false));
            } else {
                pushNextKey(start, end, level.key, pending);
            }
        }
    }

    private void pushNextKey(int from, int to, int key, Deque<Range> pending) {
        if (to - from > 1 && key + 1 < keys.size()) {
            pending.push(new Range(from, to, key + 1, 0, false));
        }
    }
}
