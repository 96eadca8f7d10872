package dev.silt.engine.window;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Sorted rows cut into numbered runs of equal keys: partitions, or peers. */
final class Runs {
    private final int[] runOfRow;
    private final int[] starts;

    Runs(List<ValueVector> keys, int rows) {
        runOfRow = new int[rows];
        for (ValueVector key : keys) {
            if (key instanceof Int64Vector longs && !key.mayHaveNulls()) {
                long[] values = longs.values();
                for (int row = 1; row < rows; row++) {
                    runOfRow[row] |= values[row] == values[row - 1] ? 0 : 1;
                }
            } else if (key instanceof BytesVector text && !key.mayHaveNulls()) {
                int[] codes = text.codes();
                for (int row = 1; row < rows; row++) {
                    runOfRow[row] |= codes[row] == codes[row - 1] || key.compare(row, key, row - 1) == 0 ? 0 : 1;
                }
            } else {
                for (int row = 1; row < rows; row++) {
                    runOfRow[row] |= key.compare(row, key, row - 1) == 0 ? 0 : 1;
                }
            }
        }
        for (int row = 1; row < rows; row++) {
            runOfRow[row] += runOfRow[row - 1];
        }
        starts = new int[runOfRow[rows - 1] + 2];
        for (int row = 0; row < rows; row++) {
            starts[runOfRow[row] + 1] = row + 1;
        }
    }

    int count() {
        return starts.length - 1;
    }

    int runOf(int row) {
        return runOfRow[row];
    }

    /** The first row of a run; for the run after the last, the number of rows. */
    int startOfRun(int run) {
        return starts[run];
    }

    /** The first row of this row's run. */
    int start(int row) {
        return starts[runOfRow[row]];
    }

    /** The row after this row's run. */
    int end(int row) {
        return starts[runOfRow[row] + 1];
    }
}
