package dev.silt.engine.codec;

import dev.silt.engine.vector.BytesVector;
import java.util.Arrays;

/** The strings of the block being encoded, counted from 0, with NULLs replaced. */
final class TextRows {
    private final int[] starts = new int[Block.MAX_ROWS];
    private final int[] lengths = new int[Block.MAX_ROWS];
    private byte[] data = {};
    private int count;
    private long totalBytes;

    /** Each NULL repeats a neighbour, which keeps runs whole and adds no entry to a dictionary. */
    void load(BytesVector values, int from, int[] sourceRows, int rows) {
        data = values.data();
        count = rows;
        totalBytes = 0;
        int[] codes = values.codes();
        int[] offsets = values.strings().offsets();
        for (int row = 0; row < rows; row++) {
            int code = codes[from + sourceRows[row]];
            starts[row] = offsets[code];
            lengths[row] = offsets[code + 1] - offsets[code];
            totalBytes += lengths[row];
        }
    }

    /** Makes each NULL empty, for the codecs that store every row's bytes. */
    void emptyNulls(int[] sourceRows) {
        for (int row = 0; row < count; row++) {
            if (sourceRows[row] != row) {
                totalBytes -= lengths[row];
                lengths[row] = 0;
            }
        }
    }

    /** Lets go of the caller's array. */
    void release() {
        data = new byte[0];
    }

    byte[] data() {
        return data;
    }

    int count() {
        return count;
    }

    long totalBytes() {
        return totalBytes;
    }

    int start(int row) {
        return starts[row];
    }

    int length(int row) {
        return lengths[row];
    }

    int compare(int left, int right) {
        return Arrays.compareUnsigned(
                data, starts[left], starts[left] + lengths[left], data, starts[right], starts[right] + lengths[right]);
    }
}
