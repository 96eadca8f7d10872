package dev.silt.engine.merge;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;

/** Pulls values into the CPU's cache front to back, which is several times faster than missing it in key order. */
final class Prefetch {
    private static final int MAX_ROWS = 1 << 18;
    private static final int ROWS_PER_USE = 4;
    private static final int LINE_BYTES = 64;

    private Prefetch() {}

    /** Does so if {@code uses} of the rows make it pay. The caller stores the result, or the reads would be dropped. */
    static long of(ValueVector values, int uses) {
        int rows = values.size();
        if (rows > MAX_ROWS || uses < rows / ROWS_PER_USE) {
            return 0;
        }
        return switch (values) {
            case Int64Vector longs -> touch(longs.values(), rows);
            case Int128Vector wide -> touch(wide.lows(), rows);
            case Float64Vector doubles -> touch(doubles.values(), rows);
            case BytesVector text -> touch(text.codes(), rows);
        };
    }

    private static long touch(long[] values, int rows) {
        long sum = 0;
        for (int row = 0; row < rows; row += LINE_BYTES / Long.BYTES) {
            sum += values[row];
        }
        return sum;
    }

    private static long touch(double[] values, int rows) {
        long sum = 0;
        for (int row = 0; row < rows; row += LINE_BYTES / Double.BYTES) {
            sum += Double.doubleToRawLongBits(values[row]);
        }
        return sum;
    }

    private static long touch(int[] values, int rows) {
        long sum = 0;
        for (int row = 0; row < rows; row += LINE_BYTES / Integer.BYTES) {
            sum += values[row];
        }
        return sum;
    }
}
