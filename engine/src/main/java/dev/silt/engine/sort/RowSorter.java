package dev.silt.engine.sort;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.sort.RadixSort.Range;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Sorts row numbers. Rows that tie keep their order. */
public final class RowSorter {
    private static final int PARALLEL_ROWS = 1 << 14;
    private static final int TASKS_PER_WORKER = 8;
    private static final int WORKING_BYTES_PER_ROW = 32;

    private RowSorter() {}

    /** The row numbers below {@code count} in the order of {@link Keys#compare}, sorted on the calling thread. */
    public static int[] byKey(ValueVector[] key, int count) {
        int[] order = identity(count);
        if (!Keys.isSorted(key, count)) {
            List<SortKey> ascending =
                    IntStream.range(0, key.length).mapToObj(SortKey::ascending).toList();
            SortInput input = new SortInput(List.of(key), ascending).packed(count);
            RadixSort sort = new RadixSort(input.columns(), input.keys(), order, () -> {});
            sort.finish(List.of(sort.all()));
        }
        return order;
    }

    /** The row numbers below {@code count} in order, sorted on all the query's workers. */
    public static int[] sortInParallel(QueryContext query, List<ValueVector> columns, List<SortKey> keys, int count) {
        MemoryAccount memory = query.newAccount();
        memory.resize((long) WORKING_BYTES_PER_ROW * count);
        List<ValueVector> sortable = new ArrayList<>(columns);
        for (SortKey key : keys) {
            sortable.set(key.column(), TextRanks.orSame(query, sortable.get(key.column()), count));
        }
        SortInput input = new SortInput(sortable, keys).packed(count);
        int[] order = identity(count);
        if (count < PARALLEL_ROWS || query.workers() == 1 || keys.isEmpty()) {
            sort(query, input.columns(), input.keys(), order);
        } else {
            shareOut(query, new RadixSort(input.columns(), input.keys(), order, query::check));
        }
        memory.resize((long) Integer.BYTES * count);
        return order;
    }

    /** Sorts the given row numbers on the calling thread. */
    public static void sort(QueryContext query, List<ValueVector> columns, List<SortKey> keys, int[] rows) {
        if (rows.length > 1 && !keys.isEmpty()) {
            RadixSort sort = new RadixSort(columns, keys, rows, query::check);
            sort.finish(List.of(sort.all()));
        }
    }

    static int[] identity(int count) {
        int[] rows = new int[count];
        for (int row = 0; row < count; row++) {
            rows[row] = row;
        }
        return rows;
    }

    private static void shareOut(QueryContext query, RadixSort sort) {
        int taskRows = sort.all().size() / (TASKS_PER_WORKER * query.workers());
        List<Range> pending = List.of(sort.all());
        while (!pending.isEmpty()) {
            List<List<Range>> tasks = bundle(pending, taskRows);
            List<Deque<Range>> remainders = new ArrayList<>();
            tasks.forEach(_ -> remainders.add(new ArrayDeque<>()));
            query.runTasks(tasks.size(), (_, task) -> {
                Range first = tasks.get(task).getFirst();
                if (first.size() > taskRows) {
                    sort.step(first, remainders.get(task));
                } else {
                    sort.finish(tasks.get(task));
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
}
