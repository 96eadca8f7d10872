package dev.silt.engine.window;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** The functions that take a value from another row: at an offset, or at a position in the frame. */
final class OtherRows {
    private final Partitions input;
    private final WindowCall.Positional call;
    private final List<Integer> arguments;
    private final ValueVector values;
    /** The rows that count, which are all unless NULLs are ignored, and how many of them come before each row. */
    private final int[] counted;

    private final int[] countedBefore;
    /** Where each result comes from: a row of the values, then one of NULL, then the rows of the default. */
    private final int[] sources;

    private final int nullRow;

    OtherRows(Partitions input, WindowCall.Positional call) {
        this.input = input;
        this.call = call;
        arguments = call.arguments();
        values = input.column(arguments.getFirst());
        counted = new int[input.rows];
        countedBefore = new int[input.rows + 1];
        sources = new int[input.rows];
        nullRow = input.rows;
        int count = 0;
        for (int row = 0; row < input.rows; row++) {
            if (!call.ignoreNulls() || !values.isNull(row)) {
                counted[count++] = row;
            }
            countedBefore[row + 1] = count;
        }
    }

    /** Takes the value that lies the call's offset of rows ahead, or with a direction of -1 behind. */
    ValueVector atOffset(int direction) {
        Runs partitions = input.partitions();
        Int64Vector offsets = arguments.size() > 1 ? (Int64Vector) input.column(arguments.get(1)) : null;
        for (int row = 0; row < input.rows; row++) {
            long steps = direction
                    * (offsets == null ? 1L : Math.clamp(offsets.get(row), -Integer.MAX_VALUE, Integer.MAX_VALUE));
            long position = steps > 0 ? countedBefore[row + 1] + steps - 1 : countedBefore[row] + steps;
            if (offsets != null && offsets.isNull(row)) {
                sources[row] = nullRow;
            } else if (steps == 0) {
                sources[row] = row;
            } else if (position >= countedBefore[partitions.start(row)]
                    && position < countedBefore[partitions.end(row)]) {
                sources[row] = counted[(int) position];
            } else {
                sources[row] = arguments.size() > 2 ? nullRow + 1 + row : nullRow;
            }
        }
        return fetch();
    }

    /** Takes the value at the call's position in the frame, by default the first, counted from its start or end. */
    ValueVector inFrame(boolean fromEnd) {
        Frames frames = new Frames(input, call.frame());
        Int64Vector positions = arguments.size() > 1 ? (Int64Vector) input.column(arguments.get(1)) : null;
        int[] edges = new int[Frames.MAX_EDGES];
        for (int row = 0; row < input.rows; row++) {
            sources[row] = nullRow;
            if (positions != null && positions.isNull(row)) {
                continue;
            }
            long position = positions == null ? 1 : positions.get(row);
            if (position <= 0) {
                throw new SiltException(ErrorCode.INVALID_VALUE, "the position of nth_value must be greater than zero");
            }
            int edgeCount = frames.pieces(row, edges);
            for (int piece = 0; piece < edgeCount && position > 0; piece += 2) {
                int edge = fromEnd ? edgeCount - 2 - piece : piece;
                int from = countedBefore[edges[edge]];
                int to = countedBefore[edges[edge + 1]];
                if (position <= to - from) {
                    sources[row] = counted[(int) (fromEnd ? to - position : from + position - 1)];
                }
                position -= to - from;
            }
        }
        return fetch();
    }

    private ValueVector fetch() {
        ValueVector choices = ValueVector.create(values.layout(), input.rows + 1);
        choices.appendRange(values, 0, input.rows);
        choices.appendNull();
        if (arguments.size() > 2) {
            choices.appendRange(input.column(arguments.get(2)), 0, input.rows);
        }
        input.memory.add(choices.retainedBytes());
        ValueVector result = ValueVector.create(values.layout(), input.rows);
        result.gather(choices, sources, input.rows);
        return result;
    }
}
