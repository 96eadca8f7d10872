package dev.silt.engine.aggregate;

import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.vector.ValueVector;

/**
 * The running state of a family of functions, for every group. It never sees a row that its call skips, and leaves the
 * counting of rows to {@link Accumulators}.
 */
interface Accumulator {
    void grow(int capacity);

    /** Adds row {@code rows[i]} to group {@code groups[i]}. The rows rise, and there is at least one. */
    void update(ValueVector[] arguments, int[] rows, int count, int[] groups);

    /** Adds all the rows to one group, if it has a faster way than {@link #update}. */
    default boolean tryUpdateOne(ValueVector[] arguments, int[] rows, int count, int group) {
        return false;
    }

    /** Adds {@code count} rows to their groups, if it has a faster way than {@link #update}. */
    default boolean tryUpdateFew(ValueVector[] arguments, int count, FewGroups groups) {
        return false;
    }

    /** Adds group {@code from[i]} of a like accumulator, or of this one, to group {@code to[i]}, pair by pair. */
    void merge(Accumulator other, int[] from, int[] to, int count);

    /**
     * Sets row {@code i} of the target for each group {@code groups[i]} whose row count {@code counts[i]} is not zero.
     * Several threads may call it at once, for different groups.
     */
    void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target);

    long retainedBytes();
}
