package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Keeps every row of each group, for the functions that need them all and in order. */
final class RowLists implements Accumulator {
    private static final byte[] COMMA = {','};

    private final QueryContext query;
    private final List<DataType> types;
    private final int argumentCount;
    private final List<SortKey> order = new ArrayList<>();
    /** The arguments, the columns to order by, and for each interval among those its length. */
    private final List<ValueVector> columns = new ArrayList<>();

    private final List<Integer> intervalColumns = new ArrayList<>();
    /** Rows and their predecessors in the group are counted from 1, so that 0 ends a list. */
    private int[] lastOfGroup = {};

    private int[] previous = {};
    private int size;

    /** The types are those of the arguments and then of any other columns to order by. */
    RowLists(QueryContext query, List<DataType> types, int argumentCount, List<SortKey> keys) {
        this.query = query;
        this.types = types;
        this.argumentCount = argumentCount;
        types.forEach(type -> columns.add(ValueVector.create(type.layout(), 0)));
        for (SortKey key : keys) {
            if (types.get(key.column()).kind() == TypeKind.INTERVAL) {
                intervalColumns.add(key.column());
                order.add(key.on(columns.size()));
                columns.add(new Int128Vector(0));
            } else {
                order.add(key);
            }
        }
    }

    @Override
    public void grow(int capacity) {
        lastOfGroup = Arrays.copyOf(lastOfGroup, capacity);
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        for (int column = 0; column < arguments.length; column++) {
            columns.get(column).appendRows(arguments[column], rows, 0, count);
        }
        for (int index = 0; index < intervalColumns.size(); index++) {
            Int128Vector intervals = (Int128Vector) arguments[intervalColumns.get(index)];
            Int128Vector lengths = (Int128Vector) columns.get(arguments.length + index);
            for (int i = 0; i < count; i++) {
                lengths.append(Intervals.wholeDays(intervals, rows[i]), Intervals.restOfDay(intervals, rows[i]));
            }
        }
        for (int i = 0; i < count; i++) {
            link(groups[i]);
        }
    }

    private void link(int group) {
        if (size == previous.length) {
            previous = Arrays.copyOf(previous, 2 * size + 16);
        }
        previous[size++] = lastOfGroup[group];
        lastOfGroup[group] = size;
    }

    private int[] rowsOf(int group) {
        int count = 0;
        for (int row = lastOfGroup[group]; row != 0; row = previous[row - 1]) {
            count++;
        }
        int[] rows = new int[count];
        for (int row = lastOfGroup[group]; row != 0; row = previous[row - 1]) {
            rows[--count] = row - 1;
        }
        return rows;
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        RowLists source = (RowLists) other;
        for (int i = 0; i < count; i++) {
            int[] rows = source.rowsOf(from[i]);
            for (int column = 0; column < columns.size(); column++) {
                columns.get(column).appendRows(source.columns.get(column), rows, 0, rows.length);
            }
            for (int added = 0; added < rows.length; added++) {
                link(to[i]);
            }
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        target.reset(0);
        for (int i = 0; i < count; i++) {
            int[] rows = rowsOf(groups[i]);
            RowSorter.sort(query, columns, order, rows);
            if (rows.length == 0) {
                target.appendNull();
                continue;
            }
            switch (function) {
                case STRING_AGG -> concatenate(rows, (BytesVector) target);
                case MODE -> target.appendFrom(columns.getFirst(), mostFrequent(rows));
                case PERCENTILE_DISC ->
                    target.appendFrom(columns.getFirst(), rows[Numbers.discretePosition(fraction(rows), rows.length)]);
                default -> interpolate(rows, target);
            }
        }
    }

    private void concatenate(int[] rows, BytesVector target) {
        BytesVector values = (BytesVector) columns.getFirst();
        ByteStrings pieces = new ByteStrings(2 * rows.length, 0);
        for (int i = 0; i < rows.length; i++) {
            if (i > 0 && argumentCount == 1) {
                pieces.add(COMMA, 0, COMMA.length);
            } else if (i > 0 && columns.get(1) instanceof BytesVector delimiters && !delimiters.isNull(rows[i])) {
                pieces.add(delimiters.strings(), delimiters.codes()[rows[i]]);
            }
            pieces.add(values.strings(), values.codes()[rows[i]]);
        }
        target.append(pieces.data(), 0, pieces.usedBytes());
    }

    private int mostFrequent(int[] rows) {
        ValueVector values = columns.get(order.getFirst().column());
        int best = 0;
        int bestRun = 0;
        for (int start = 0, end = 0; start < rows.length; start = end) {
            while (end < rows.length && values.compare(rows[start], values, rows[end]) == 0) {
                end++;
            }
            if (end - start > bestRun) {
                best = start;
                bestRun = end - start;
            }
        }
        return rows[best];
    }

    private double fraction(int[] rows) {
        return argumentCount == 1
                ? 0.5
                : Numbers.checkFraction(
                        Numbers.toDouble(columns.get(1), rows[0], types.get(1).scale()));
    }

    private void interpolate(int[] rows, ValueVector target) {
        double position = fraction(rows) * (rows.length - 1);
        int lower = rows[(int) position];
        int upper = rows[(int) Math.ceil(position)];
        ValueVector values = columns.getFirst();
        if (target instanceof Float64Vector doubles) {
            int scale = types.getFirst().scale();
            doubles.append(Numbers.interpolate(
                    Numbers.toDouble(values, lower, scale), Numbers.toDouble(values, upper, scale), position));
            return;
        }
        Interval from = Intervals.read((Int128Vector) values, lower);
        Interval to = Intervals.read((Int128Vector) values, upper);
        BigDecimal weight = BigDecimal.valueOf(position - Math.floor(position));
        Interval step = Intervals.cascade(
                share(from.months(), to.months(), weight),
                share(from.days(), to.days(), weight),
                share(from.microseconds(), to.microseconds(), weight));
        Interval result = new Interval(
                from.months() + step.months(), from.days() + step.days(), from.microseconds() + step.microseconds());
        ((Int128Vector) target).append(result.highWord(), result.microseconds());
    }

    private static BigDecimal share(long from, long to, BigDecimal weight) {
        return BigDecimal.valueOf(to).subtract(BigDecimal.valueOf(from)).multiply(weight);
    }

    @Override
    public long retainedBytes() {
        long bytes = 4L * (lastOfGroup.length + previous.length);
        for (ValueVector column : columns) {
            bytes += column.retainedBytes();
        }
        return bytes;
    }
}
