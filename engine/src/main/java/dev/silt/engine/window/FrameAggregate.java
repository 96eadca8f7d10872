package dev.silt.engine.window;

import dev.silt.engine.aggregate.Accumulators;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * An aggregate over frames, made of the same states as a grouping. A frame that only grows merges each row's state into
 * the next. One that slides merges a few nodes of a binary tree of states, so its width costs only its logarithm.
 */
final class FrameAggregate {
    private final Partitions input;
    private final AggregateCall call;
    private final Frames frames;
    private final ValueVector result;
    private final ValueVector part;
    private final MemoryAccount memory;
    private final int[] edges = new int[Frames.MAX_EDGES];
    private final int[] from = new int[Batch.CAPACITY];
    private final int[] to = new int[Batch.CAPACITY];
    private final long[] scratch = new long[Batch.CAPACITY];
    private int pendingMerges;

    FrameAggregate(Partitions input, WindowCall.Aggregate window) {
        this.input = input;
        call = window.call();
        if (call.distinct() || call.function() == AggregateFunction.APPROX_COUNT_DISTINCT) {
            throw new SiltException(ErrorCode.UNSUPPORTED, "DISTINCT is not supported in a window function");
        }
        frames = new Frames(input, window.frame());
        result = ValueVector.create(call.type(input.types()).layout(), input.rows);
        part = ValueVector.create(result.layout(), 0);
        memory = input.query.newAccount();
    }

    ValueVector compute() {
        if (Accumulators.keepsRows(call)) {
            computeFrameByFrame();
        } else if (frames.isWholePartition()) {
            Runs partitions = input.partitions();
            Accumulators states = newStates(partitions.count());
            addRows(states, 0, input.rows, partitions::runOf);
            appendResults(states, input.rows, partitions::runOf);
        } else if (frames.isPrefix()) {
            computePrefixes();
        } else {
            computeSliding();
        }
        memory.release();
        return result;
    }

    private void computePrefixes() {
        Runs partitions = input.partitions();
        int empty = input.rows;
        Accumulators states = newStates(input.rows + 1);
        addRows(states, 0, input.rows, row -> row);
        for (int row = 1; row < input.rows; row++) {
            if (row > partitions.start(row)) {
                merge(states, row - 1, states, row);
            }
        }
        flushMerges(states, states);
        appendResults(states, input.rows, row -> {
            int end = frames.end(row);
            return end > partitions.start(row) ? end - 1 : empty;
        });
    }

    private void computeSliding() {
        int leaves = input.rows;
        Accumulators tree = newStates(2 * leaves);
        addRows(tree, 0, leaves, row -> leaves + row);
        for (int node = 2 * leaves - 1; node > 1; node--) {
            merge(tree, node, tree, node / 2);
        }
        flushMerges(tree, tree);
        for (int first = 0; first < leaves; first += Batch.CAPACITY) {
            int count = Math.min(leaves - first, Batch.CAPACITY);
            Accumulators states = new Accumulators(input.query, input.types(), List.of(call));
            states.ensureGroups(count);
            for (int i = 0; i < count; i++) {
                for (int edge = 0, edgeCount = frames.pieces(first + i, edges); edge < edgeCount; edge += 2) {
                    mergeLeaves(tree, leaves + edges[edge], leaves + edges[edge + 1], states, i);
                }
            }
            flushMerges(tree, states);
            appendResults(states, count, row -> row);
        }
    }

    private void mergeLeaves(Accumulators tree, int firstLeaf, int endLeaf, Accumulators target, int group) {
        for (int left = firstLeaf, right = endLeaf; left < right; left = (left + 1) / 2, right /= 2) {
            if (left % 2 == 1) {
                merge(tree, left, target, group);
            }
            if (right % 2 == 1) {
                merge(tree, right - 1, target, group);
            }
        }
    }

    /** Merging states that keep their rows would copy those again and again. */
    private void computeFrameByFrame() {
        int[] previous = new int[Frames.MAX_EDGES];
        int previousCount = -1;
        for (int row = 0; row < input.rows; row++) {
            int edgeCount = frames.pieces(row, edges);
            if (edgeCount == previousCount && Arrays.equals(edges, 0, edgeCount, previous, 0, edgeCount)) {
                result.appendFrom(part, 0);
            } else {
                Accumulators states = newStates(1);
                for (int edge = 0; edge < edgeCount; edge += 2) {
                    addRows(states, edges[edge], edges[edge + 1], _ -> 0);
                }
                appendResults(states, 1, _ -> 0);
                System.arraycopy(edges, 0, previous, 0, edgeCount);
                previousCount = edgeCount;
            }
            memory.resize(result.retainedBytes());
        }
    }

    private Accumulators newStates(int groups) {
        Accumulators states = new Accumulators(input.query, input.types(), List.of(call));
        states.ensureGroups(groups);
        memory.resize(states.retainedBytes());
        return states;
    }

    private void addRows(Accumulators states, int first, int end, IntUnaryOperator groupOfRow) {
        for (int start = first; start < end; start += Batch.CAPACITY) {
            input.query.check();
            int count = Math.min(end - start, Batch.CAPACITY);
            for (int i = 0; i < count; i++) {
                from[i] = start + i;
                to[i] = groupOfRow.applyAsInt(start + i);
            }
            states.update(input::column, from, count, to);
        }
    }

    private void merge(Accumulators source, int sourceGroup, Accumulators target, int targetGroup) {
        from[pendingMerges] = sourceGroup;
        to[pendingMerges] = targetGroup;
        if (++pendingMerges == Batch.CAPACITY) {
            flushMerges(source, target);
        }
    }

    private void flushMerges(Accumulators source, Accumulators target) {
        input.query.check();
        target.merge(source, from, to, pendingMerges);
        pendingMerges = 0;
    }

    private void appendResults(Accumulators states, int rows, IntUnaryOperator groupOfRow) {
        for (int start = 0; start < rows; start += Batch.CAPACITY) {
            input.query.check();
            int count = Math.min(rows - start, Batch.CAPACITY);
            for (int i = 0; i < count; i++) {
                to[i] = groupOfRow.applyAsInt(start + i);
            }
            states.result(0, to, count, scratch, part);
            result.appendRange(part, 0, count);
        }
    }
}
