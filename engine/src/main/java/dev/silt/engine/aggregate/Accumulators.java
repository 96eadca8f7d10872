package dev.silt.engine.aggregate;

import dev.silt.engine.expression.ColumnSource;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The states of some calls over the same rows, for numbered groups. Rows are counted once for all calls; a call that
 * skips rows, for a NULL or its FILTER, counts those. DISTINCT is the caller's business.
 */
public final class Accumulators {
    private final List<AggregateCall> calls;
    private final List<State> states;
    private final int[] stateOfCall;
    private final StripedSums striped = new StripedSums();
    private final boolean sumsInRegisters;
    private @Nullable FewGroups fewGroups;
    private int groupCount;
    private long[] rowCounts = {};
    private int[] keptRows = {};
    private int[] keptGroups = {};
    private int[] oneGroup = {};

    public Accumulators(QueryContext query, List<DataType> inputTypes, List<AggregateCall> calls) {
        this.calls = calls;
        List<StateKind> kinds = calls.stream().map(StateKind::of).distinct().toList();
        states = kinds.stream()
                .map(kind -> new State(kind, kind.newAccumulator(query, inputTypes)))
                .toList();
        stateOfCall = calls.stream().map(StateKind::of).mapToInt(kinds::indexOf).toArray();
        sumsInRegisters = query.uses(Technique.SIMD_SUMS)
                && states.stream()
                        .anyMatch(state -> state.accumulator instanceof ExactSum
                                || (state.accumulator == null && state.filter != AggregateCall.NO_FILTER));
    }

    /** Whether a call's state grows with its rows, so that merging copies them all. */
    public static boolean keepsRows(AggregateCall call) {
        return StateKind.of(call).keepsRows();
    }

    /** Makes room for the groups below this number. */
    public void ensureGroups(int groups) {
        groupCount = Math.max(groupCount, groups);
        if (groups > rowCounts.length && !states.isEmpty()) {
            int capacity = Math.max(groups, 2 * rowCounts.length);
            rowCounts = Arrays.copyOf(rowCounts, capacity);
            for (State state : states) {
                state.grow(capacity);
            }
        }
    }

    /** Adds row {@code rows[i]} to group {@code groups[i]}. The rows rise, and there are from one to a batch of them. */
    public void update(ColumnSource input, int[] rows, int count, int[] groups) {
        if (states.isEmpty()) {
            return;
        }
        long[] counts = rowCounts;
        FewGroups few = layOutIfFew(rows, count, groups);
        if (few != null) {
            few.count(counts);
        } else if (StripedSums.pays(counts.length, count)) {
            striped.count(count, groups, counts);
        } else {
            for (int i = 0; i < count; i++) {
                counts[groups[i]]++;
            }
        }
        for (State state : states) {
            if (few != null && state.tryCountFew(input, few, counts.length)) {
                continue;
            }
            if (state.maySkip(input)) {
                int kept = narrow(state, input, rows, count, groups);
                state.update(input, keptRows, kept, keptGroups);
            } else if (few == null || !state.tryUpdateFew(input, count, few)) {
                state.update(input, rows, count, groups);
            }
        }
    }

    /** The layout costs as much as one sum, so it takes several to pay. */
    private @Nullable FewGroups layOutIfFew(int[] rows, int count, int[] groups) {
        if (!sumsInRegisters || !FewGroups.pays(groupCount, rows, count)) {
            return null;
        }
        if (fewGroups == null) {
            fewGroups = new FewGroups();
        }
        fewGroups.assign(rows, count, groups, groupCount);
        return fewGroups;
    }

    /** Adds the rows to a single group. */
    public void updateOne(ColumnSource input, int[] rows, int count, int group) {
        if (states.isEmpty()) {
            return;
        }
        rowCounts[group] += count;
        for (State state : states) {
            boolean narrowed = state.maySkip(input);
            int kept = narrowed ? narrow(state, input, rows, count, repeated(group)) : count;
            if (!state.tryUpdateOne(input, narrowed ? keptRows : rows, kept, group)) {
                state.update(input, narrowed ? keptRows : rows, kept, repeated(group));
            }
        }
    }

    private int[] repeated(int group) {
        if (oneGroup.length == 0) {
            oneGroup = new int[Batch.CAPACITY];
        }
        if (oneGroup[0] != group) {
            Arrays.fill(oneGroup, group);
        }
        return oneGroup;
    }

    private int narrow(State state, ColumnSource input, int[] rows, int count, int[] groups) {
        if (keptRows.length < count) {
            keptRows = new int[Batch.CAPACITY];
            keptGroups = new int[Batch.CAPACITY];
        }
        System.arraycopy(rows, 0, keptRows, 0, count);
        System.arraycopy(groups, 0, keptGroups, 0, count);
        long[] skipped = state.skipped(rowCounts.length);
        int kept = count;
        if (state.filter != AggregateCall.NO_FILTER) {
            ValueVector condition = input.column(state.filter);
            kept = dropFalse(((Int64Vector) condition).values(), dropNulls(condition, kept, skipped), skipped);
        }
        for (int column : state.required) {
            kept = dropNulls(input.column(column), kept, skipped);
        }
        return kept;
    }

    private int dropNulls(ValueVector column, int count, long[] skipped) {
        if (!column.mayHaveNulls()) {
            return count;
        }
        boolean[] nulls = column.nulls();
        int next = 0;
        for (int i = 0; i < count; i++) {
            int dropped = nulls[keptRows[i]] ? 1 : 0;
            skipped[keptGroups[i]] += dropped;
            keptRows[next] = keptRows[i];
            keptGroups[next] = keptGroups[i];
            next += 1 - dropped;
        }
        return next;
    }

    private int dropFalse(long[] flags, int count, long[] skipped) {
        int next = 0;
        for (int i = 0; i < count; i++) {
            int passes = (int) flags[keptRows[i]];
            skipped[keptGroups[i]] += 1 - passes;
            keptRows[next] = keptRows[i];
            keptGroups[next] = keptGroups[i];
            next += passes;
        }
        return next;
    }

    /** Adds a summary to a group. Every call must be one that {@link Summary#answers}. */
    void add(Summary summary, int group) {
        if (states.isEmpty()) {
            return;
        }
        rowCounts[group] += summary.rowCount();
        for (State state : states) {
            if (state.columns.length > 0) {
                Summary.Column column = summary.column(state.columns[0]);
                state.skipped(rowCounts.length)[group] += column.nullCount();
                if (state.accumulator instanceof ExactSum sum) {
                    sum.addWide(group, column.sumHigh(), column.sumLow());
                } else if (state.accumulator instanceof Extreme extreme && column.nullCount() < summary.rowCount()) {
                    extreme.add(group, column.minimum());
                    extreme.add(group, column.maximum());
                }
            }
        }
    }

    /** Adds group {@code from[i]} of the same calls' states, or of these, to group {@code to[i]}, pair by pair. */
    public void merge(Accumulators other, int[] from, int[] to, int count) {
        if (states.isEmpty()) {
            return;
        }
        add(other.rowCounts, from, to, count, rowCounts);
        for (int index = 0; index < states.size(); index++) {
            State source = other.states.get(index);
            State state = states.get(index);
            if (source.skipped.length > 0) {
                add(source.skipped, from, to, count, state.skipped(rowCounts.length));
            }
            if (state.accumulator != null && source.accumulator != null) {
                state.accumulator.merge(source.accumulator, from, to, count);
            }
        }
    }

    private static void add(long[] source, int[] from, int[] to, int count, long[] target) {
        for (int i = 0; i < count; i++) {
            target[to[i]] += source[from[i]];
        }
    }

    /** Makes the target a call's results for some groups. Several threads may ask at once, for different groups. */
    public void result(int call, int[] groups, int count, long[] scratch, ValueVector target) {
        State state = states.get(stateOfCall[call]);
        target.reset(count);
        long[] counts = state.accumulator == null ? ((Int64Vector) target).values() : scratch;
        long fewest = Long.MAX_VALUE;
        for (int i = 0; i < count; i++) {
            counts[i] = rowCounts[groups[i]] - (state.skipped.length == 0 ? 0 : state.skipped[groups[i]]);
            fewest = Math.min(fewest, counts[i]);
        }
        if (state.accumulator != null) {
            AggregateFunction function = calls.get(call).function();
            state.accumulator.result(function, groups, counts, count, target);
            for (int i = 0; fewest == 0 && i < count; i++) {
                if (counts[i] == 0) {
                    target.setNull(i, true);
                }
            }
        }
    }

    public long retainedBytes() {
        long bytes = 8L * rowCounts.length;
        for (State state : states) {
            bytes += 8L * state.skipped.length + (state.accumulator == null ? 0 : state.accumulator.retainedBytes());
        }
        return bytes;
    }

    private static final class State {
        private final @Nullable Accumulator accumulator;
        private final int filter;
        private final int[] columns;
        private final int[] required;
        private final ValueVector[] arguments;
        private long[] skipped = {};

        State(StateKind kind, @Nullable Accumulator accumulator) {
            this.accumulator = accumulator;
            filter = kind.filter();
            columns = kind.columns().stream().mapToInt(Integer::intValue).toArray();
            required = kind.required().stream().mapToInt(Integer::intValue).toArray();
            arguments = new ValueVector[columns.length];
        }

        void grow(int capacity) {
            skipped = skipped.length == 0 ? skipped : Arrays.copyOf(skipped, capacity);
            if (accumulator != null) {
                accumulator.grow(capacity);
            }
        }

        long[] skipped(int capacity) {
            if (skipped.length == 0) {
                skipped = new long[capacity];
            }
            return skipped;
        }

        boolean maySkip(ColumnSource input) {
            boolean maySkip = filter != AggregateCall.NO_FILTER;
            for (int column : required) {
                maySkip |= input.column(column).mayHaveNulls();
            }
            return maySkip;
        }

        void update(ColumnSource input, int[] rows, int count, int[] groups) {
            if (accumulator != null && count > 0) {
                accumulator.update(load(input), rows, count, groups);
            }
        }

        boolean tryUpdateOne(ColumnSource input, int[] rows, int count, int group) {
            return accumulator == null || count == 0 || accumulator.tryUpdateOne(load(input), rows, count, group);
        }

        boolean tryUpdateFew(ColumnSource input, int count, FewGroups groups) {
            return accumulator == null || accumulator.tryUpdateFew(load(input), count, groups);
        }

        /** The rows that a filtered count skips are all rows, less the sum of the filter's flags. */
        boolean tryCountFew(ColumnSource input, FewGroups groups, int capacity) {
            if (accumulator != null
                    || required.length > 0
                    || filter == AggregateCall.NO_FILTER
                    || input.column(filter).mayHaveNulls()) {
                return false;
            }
            groups.countFalse(((Int64Vector) input.column(filter)).values(), skipped(capacity));
            return true;
        }

        private ValueVector[] load(ColumnSource input) {
            for (int index = 0; index < columns.length; index++) {
                arguments[index] = input.column(columns[index]);
            }
            return arguments;
        }
    }
}
