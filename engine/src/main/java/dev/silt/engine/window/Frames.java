package dev.silt.engine.window;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowFrame.Bound;
import dev.silt.engine.plan.WindowFrame.Exclusion;
import dev.silt.engine.plan.WindowFrame.Kind;
import dev.silt.engine.plan.WindowFrame.Unit;
import dev.silt.engine.sort.RowOrder;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;

/** Finds each row's frame. Exclusion can cut a frame into as many as three pieces. */
final class Frames {
    /** Room for the start and the end of every piece. */
    static final int MAX_EDGES = 6;

    private final Partitions input;
    private final WindowFrame frame;
    private final Runs partitions;

    Frames(Partitions input, WindowFrame frame) {
        this.input = input;
        this.frame = frame;
        partitions = input.partitions();
    }

    /** Whether every frame is one piece that starts with its partition. */
    boolean isPrefix() {
        return frame.start().kind() == Kind.UNBOUNDED_PRECEDING && frame.exclusion() == Exclusion.NO_OTHERS;
    }

    boolean isWholePartition() {
        boolean toLastPeer = frame.end().kind() == Kind.CURRENT_ROW && frame.unit() != Unit.ROWS;
        return isPrefix()
                && (frame.end().kind() == Kind.UNBOUNDED_FOLLOWING || (toLastPeer && input.orderBy.isEmpty()));
    }

    /** The row after the frame. */
    int end(int row) {
        return edge(frame.end(), row, 1);
    }

    /** Writes the start and the end of each piece that is not empty, in order, and returns how many edges there are. */
    int pieces(int row, int[] edges) {
        int from = edge(frame.start(), row, 0);
        int to = end(row);
        if (frame.exclusion() == Exclusion.NO_OTHERS) {
            return add(from, to, edges, 0);
        }
        boolean onlyRow = frame.exclusion() == Exclusion.CURRENT_ROW;
        int count = add(from, Math.min(to, onlyRow ? row : input.peers().start(row)), edges, 0);
        if (frame.exclusion() == Exclusion.TIES) {
            count = add(Math.max(from, row), Math.min(to, row + 1), edges, count);
        }
        return add(Math.max(from, onlyRow ? row + 1 : input.peers().end(row)), to, edges, count);
    }

    private static int add(int from, int to, int[] edges, int count) {
        if (from >= to) {
            return count;
        }
        edges[count] = from;
        edges[count + 1] = to;
        return count + 2;
    }

    /** The first row at a bound, or with {@code past} 1 the first row beyond it. */
    private int edge(Bound bound, int row, int past) {
        int first = partitions.start(row);
        int last = partitions.end(row);
        if (bound.kind() == Kind.UNBOUNDED_PRECEDING || bound.kind() == Kind.UNBOUNDED_FOLLOWING) {
            return bound.kind() == Kind.UNBOUNDED_PRECEDING ? first : last;
        }
        if (frame.unit() == Unit.RANGE && bound.hasOffset()) {
            return search(input.column(bound.column()), row, first, last, past);
        }
        long steps = signedOffset(bound, row) + past;
        if (frame.unit() == Unit.ROWS) {
            return Math.clamp(row + steps, first, last);
        }
        Runs peers = input.peers();
        return Math.clamp(peers.startOfRun(Math.clamp(peers.runOf(row) + steps, 0, peers.count())), first, last);
    }

    private long signedOffset(Bound bound, int row) {
        if (!bound.hasOffset()) {
            return 0;
        }
        Int64Vector offsets = (Int64Vector) input.column(bound.column());
        if (offsets.isNull(row) || offsets.get(row) < 0) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the offset of a frame must not be NULL or negative");
        }
        long offset = Math.min(offsets.get(row), Integer.MAX_VALUE);
        return bound.kind() == Kind.PRECEDING ? -offset : offset;
    }

    private int search(ValueVector bounds, int row, int from, int to, int past) {
        SortKey key = input.orderBy.getFirst();
        ValueVector values = input.column(key.column());
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Integer.signum(RowOrder.compare(key, values, middle, bounds, row)) < past) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
