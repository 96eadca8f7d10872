package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.Gather;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps the first argument of one row per group: the row whose last argument is least or greatest, or any row. A better
 * row is appended, and the rows that it outdated are dropped once they are the majority.
 */
final class Pick implements Accumulator {
    private static final int TOLERATED_GARBAGE = 4096;

    private final List<DataType> types;
    private final int direction;
    private final boolean comparesIntervals;
    /** Row 0 is NULL, and stands for no row. */
    private ValueVector[] kept;

    private int[] rowOfGroup = {};
    private int[] firsts = {};

    /** A direction of -1 keeps the least, 1 the greatest and 0 the first. */
    Pick(List<DataType> types, int direction) {
        this.types = types;
        this.direction = direction;
        comparesIntervals = types.getLast().kind() == TypeKind.INTERVAL;
        kept = newColumns();
    }

    private ValueVector[] newColumns() {
        ValueVector[] columns = new ValueVector[types.size()];
        for (int column = 0; column < columns.length; column++) {
            columns[column] = ValueVector.create(types.get(column).layout(), 0);
            columns[column].appendNull();
        }
        return columns;
    }

    @Override
    public void grow(int capacity) {
        rowOfGroup = Arrays.copyOf(rowOfGroup, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        if (direction == 0) {
            keepFirsts(arguments[0], rows, count, groups);
            return;
        }
        for (int i = 0; i < count; i++) {
            if (rowOfGroup[groups[i]] == 0 || isBetter(arguments, rows[i], groups[i])) {
                keep(arguments, rows[i], groups[i]);
            }
        }
        dropGarbage();
    }

    private void keepFirsts(ValueVector values, int[] rows, int count, int[] groups) {
        int added = 0;
        for (int i = 0; i < count; i++) {
            if (rowOfGroup[groups[i]] == 0) {
                if (firsts.length < count) {
                    firsts = new int[Batch.CAPACITY];
                }
                rowOfGroup[groups[i]] = kept[0].size() + added;
                firsts[added++] = rows[i];
            }
        }
        kept[0].appendRows(values, firsts, 0, added);
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        Pick source = (Pick) other;
        if (direction == 0 && source != this) {
            mergeFirsts(source, from, to, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            int row = source.rowOfGroup[from[i]];
            if (row != 0 && (rowOfGroup[to[i]] == 0 || (direction != 0 && isBetter(source.kept, row, to[i])))) {
                keep(source.kept, row, to[i]);
            }
        }
        dropGarbage();
    }

    private void mergeFirsts(Pick source, int[] from, int[] to, int count) {
        if (firsts.length < count) {
            firsts = new int[Math.max(count, Batch.CAPACITY)];
        }
        int added = 0;
        for (int i = 0; i < count; i++) {
            int row = source.rowOfGroup[from[i]];
            if (row != 0 && rowOfGroup[to[i]] == 0) {
                rowOfGroup[to[i]] = kept[0].size() + added;
                firsts[added++] = row;
            }
        }
        kept[0].appendRows(source.kept[0], firsts, 0, added);
    }

    private boolean isBetter(ValueVector[] candidate, int row, int group) {
        ValueVector key = candidate[candidate.length - 1];
        ValueVector best = kept[kept.length - 1];
        int order = comparesIntervals
                ? Intervals.compare((Int128Vector) key, row, (Int128Vector) best, rowOfGroup[group])
                : key.compare(row, best, rowOfGroup[group]);
        return Integer.signum(order) == direction;
    }

    private void keep(ValueVector[] candidate, int row, int group) {
        rowOfGroup[group] = kept[0].size();
        for (int column = 0; column < kept.length; column++) {
            kept[column].appendFrom(candidate[column], row);
        }
    }

    private void dropGarbage() {
        if (kept[0].size() > 2L * rowOfGroup.length + TOLERATED_GARBAGE) {
            ValueVector[] old = kept;
            kept = newColumns();
            for (int group = 0; group < rowOfGroup.length; group++) {
                if (rowOfGroup[group] != 0) {
                    keep(old, rowOfGroup[group], group);
                }
            }
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        int[] rows = new int[count];
        Arrays.setAll(rows, i -> rowOfGroup[groups[i]]);
        Selection all = new Selection();
        all.selectAll(count);
        Gather.selected(kept[0], rows, all, target);
    }

    @Override
    public long retainedBytes() {
        long bytes = 4L * rowOfGroup.length;
        for (ValueVector column : kept) {
            bytes += column.retainedBytes();
        }
        return bytes;
    }
}
