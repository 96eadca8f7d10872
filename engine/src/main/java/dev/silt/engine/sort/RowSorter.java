package dev.silt.engine.sort;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A stable radix sort of row numbers, most significant bits first. It reads one normalised word of one key at a time,
 * and a further word only for the rows that still tie. Its ranges are independent, so workers share them out.
 */
public final class RowSorter {
    private static final int INSERTION_ROWS = 32;
    private static final int MAX_RADIX_BITS = 11;
    private static final int PARALLEL_ROWS = 1 << 14;
    private static final int TASKS_PER_WORKER = 8;
    private static final int WORKING_BYTES_PER_ROW = 24;

    /** Rows that tie on everything before this word of this key. Once {@code loaded}, the word is in place. */
    private record Range(int from, int to, int key, int depth, boolean loaded) {
        int size() {
            return to - from;
        }
    }

    private final QueryContext query;
    private final List<ValueVector> columns;
    private final List<SortKey> keys;
    private final int[] order;
    private final long[] words;
    private final int[] spareOrder;
    private final long[] spareWords;

    private RowSorter(QueryContext query, List<ValueVector> columns, List<SortKey> keys, int[] order) {
        this.query = query;
        this.columns = columns;
        this.keys = keys;
        this.order = order;
        words = new long[order.length];
        spareOrder = new int[order.length];
        spareWords = new long[order.length];
    }

    /** The row numbers below {@code count} in order, sorted on all the query's workers. */
    public static int[] sortInParallel(QueryContext query, List<ValueVector> columns, List<SortKey> keys, int count) {
        MemoryAccount memory = query.newAccount();
        memory.resize((long) WORKING_BYTES_PER_ROW * count);
        List<ValueVector> sortable = new ArrayList<>(columns);
        for (SortKey key : keys) {
            sortable.set(key.column(), TextRanks.orSame(query, sortable.get(key.column()), count));
        }
        int[] order = identity(count);
        if (count < PARALLEL_ROWS || query.workers() == 1 || keys.isEmpty()) {
            sort(query, sortable, keys, order);
        } else {
            new RowSorter(query, sortable, keys, order).sortInParallel();
        }
        memory.resize((long) Integer.BYTES * count);
        return order;
    }

    /** Sorts the given row numbers on the calling thread. */
    public static void sort(QueryContext query, List<ValueVector> columns, List<SortKey> keys, int[] rows) {
        if (rows.length > 1 && !keys.isEmpty()) {
            new RowSorter(query, columns, keys, rows).finish(List.of(new Range(0, rows.length, 0, 0, false)));
        }
    }

    static int[] identity(int count) {
        int[] rows = new int[count];
        for (int row = 0; row < count; row++) {
            rows[row] = row;
        }
        return rows;
    }

    private void sortInParallel() {
        int taskRows = order.length / (TASKS_PER_WORKER * query.workers());
        List<Range> pending = List.of(new Range(0, order.length, 0, 0, false));
        while (!pending.isEmpty()) {
            List<List<Range>> tasks = bundle(pending, taskRows);
            List<Deque<Range>> remainders = new ArrayList<>();
            tasks.forEach(_ -> remainders.add(new ArrayDeque<>()));
            query.runTasks(tasks.size(), (_, task) -> {
                Range first = tasks.get(task).getFirst();
                if (first.size() > taskRows) {
                    step(first, remainders.get(task));
                } else {
                    finish(tasks.get(task));
                }
            });
            pending = remainders.stream().flatMap(Deque::stream).toList();
        }
    }

    /** Gives each large range a task of its own, and gathers the small ones. */
    private static List<List<Range>> bundle(List<Range> ranges, int taskRows) {
        List<List<Range>> tasks = new ArrayList<>();
        List<Range> small = List.of();
        int smallRows = taskRows;
        for (Range range : ranges) {
            if (range.size() > taskRows) {
                tasks.addFirst(List.of(range));
                continue;
            }
            if (smallRows >= taskRows) {
                small = new ArrayList<>();
                smallRows = 0;
                tasks.add(small);
            }
            small.add(range);
            smallRows += range.size();
        }
        return tasks;
    }

    private void finish(List<Range> ranges) {
        Deque<Range> pending = new ArrayDeque<>(ranges);
        int rowsSinceCheck = 0;
        while (!pending.isEmpty()) {
            Range range = pending.pop();
            rowsSinceCheck += range.size();
            if (rowsSinceCheck > PARALLEL_ROWS) {
                query.check();
                rowsSinceCheck = 0;
            }
            step(range, pending);
        }
    }

    private void step(Range range, Deque<Range> pending) {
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
