package dev.silt.engine.simd;

import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Calls every loop until the JVM has optimized it. Before that, a loop of the Vector API allocates each register as an
 * object, and is far slower. Short inputs make the calls cheap, and it is calls that the JVM counts.
 */
public final class SimdWarmUp {
    private static final int CALLS = 6000;
    private static final int CALLS_PER_CHECK = 1000;
    private static final int ROWS = 256;

    private final long[] longs = new long[ROWS];
    private final long[] groups = new long[ROWS];
    private final double[] doubles = new double[ROWS];
    private final int[] ints = new int[ROWS + Long.SIZE];
    private final byte[] bytes = new byte[ROWS * Long.BYTES + Unpacking.PADDING];
    private final long[] mask = new long[ROWS / Long.SIZE];
    private final long[] sums = new long[GroupSums.GROUPS_PER_PASS];
    private final ByteSearch search = new ByteSearch(new byte[] {1, 2}, false, true);

    private SimdWarmUp() {
        bytes[ROWS] = 1;
        bytes[ROWS + 1] = 2;
    }

    /** Returns false if it was told to stop. */
    public static boolean run(BooleanSupplier stop) {
        if (!Simd.ENABLED) {
            return true;
        }
        SimdWarmUp loops = new SimdWarmUp();
        for (int call = 0; call < CALLS; call++) {
            if (call % CALLS_PER_CHECK == 0 && stop.getAsBoolean()) {
                return false;
            }
            loops.decode(call);
            loops.filter(call);
            loops.sum();
        }
        return true;
    }

    private void decode(int call) {
        int width = call % 8 == 0 ? Long.SIZE : 1 + call % Unpacking.MAX_PARTIAL_WIDTH;
        // Some calls have too few rows to fill a register, or the first such block would undo the optimization.
        int count = call % 16 == 0 ? 3 : ROWS - call % 3;
        Unpacking.unpack(bytes, 0, width, call, 1, longs, count);
        Unpacking.unpack(bytes, 0, width, call, 10, longs, count);
        Unpacking.unpack(bytes, 0, 1 + call % Unpacking.MAX_INT_WIDTH, call, ints, count);
        if (Compaction.AVAILABLE) {
            Compaction.dropZeros(groups, mask.length, bytes, 2 * ROWS, ints, mask);
        }
    }

    private void filter(int call) {
        int size = call % 16 == 0 ? 3 : ROWS - call % 3;
        boolean invert = call % 2 == 0;
        MaskLoops.between(longs, 0, call, invert, mask, size, true);
        MaskLoops.between(doubles, 0, call, invert, mask, size, true);
        MaskLoops.less(longs, groups, invert, mask, size, true);
        MaskLoops.equal(longs, groups, invert, mask, size, true);
        Arrays.fill(mask, -1);
        SetBits.list(mask, mask.length, ROWS, ints, true);
        search.indexIn(bytes, 0, invert ? ROWS : 2 * ROWS);
    }

    private void sum() {
        if (GroupSums.AVAILABLE) {
            GroupSums.add(longs, groups, ROWS, sums.length, sums);
        }
    }
}
