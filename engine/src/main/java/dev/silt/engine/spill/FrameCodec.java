package dev.silt.engine.spill;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * One thread's buffer for a frame, which is built for speed since it is read about once.
 *
 * <p>A frame starts with the offset of each column. A column is a byte that says whether a byte per row of NULL flags
 * follows, and then its values. Words are packed as their least and greatest, and each one's distance from the least in
 * as few whole bytes as they all need. 128-bit values are their low words, a flag, and the high words if it is set.
 * Strings are their packed lengths and then their bytes.
 */
final class FrameCodec {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int MAX_BYTES = Integer.MAX_VALUE - 64;

    /** Two sets of bounds, the flags, and room for a whole word at the end. */
    private static final int COLUMN_OVERHEAD_BYTES = 48;

    private final long[] scratch = new long[Batch.CAPACITY];
    private byte[] bytes = {};
    private int position;
    private long least;
    private long greatest;

    Frame write(ValueVector[] columns, int rows, long memoryBytes, SpillFile file) {
        position = Long.BYTES * columns.length;
        for (int slot = 0; slot < columns.length; slot++) {
            makeRoom(COLUMN_OVERHEAD_BYTES + (2L * Long.BYTES + 1) * rows);
            WORDS.set(bytes, Long.BYTES * slot, (long) position);
            encode(columns[slot], rows);
        }
        return file.append(bytes, position, rows, memoryBytes);
    }

    void read(Frame frame, SpillFile file) {
        position = 0;
        makeRoom((long) frame.length() + Long.BYTES);
        file.read(frame, bytes);
    }

    /** Makes the target a column of the frame that was last read. */
    ValueVector decode(int slot, int rows, ValueVector target) {
        position = (int) (long) WORDS.get(bytes, Long.BYTES * slot);
        target.reset(rows);
        if (bytes[position++] != 0) {
            boolean[] nulls = target.writableNulls();
            for (int row = 0; row < rows; row++) {
                nulls[row] = bytes[position++] != 0;
            }
        }
        switch (target) {
            case Int64Vector longs -> {
                unpack(longs.values(), rows);
                longs.setBounds(least, greatest);
            }
            case Float64Vector doubles -> {
                unpack(scratch, rows);
                double[] values = doubles.values();
                for (int row = 0; row < rows; row++) {
                    values[row] = Double.longBitsToDouble(scratch[row]);
                }
            }
            case Int128Vector wide -> {
                unpack(wide.lows(), rows);
                if (bytes[position++] != 0) {
                    unpack(wide.writableHighs(), rows);
                } else {
                    wide.setBounds(least, greatest);
                }
            }
            case BytesVector text -> decodeStrings(text, rows);
        }
        return target;
    }

    private void encode(ValueVector column, int rows) {
        putFlag(column.mayHaveNulls());
        for (int row = 0; column.mayHaveNulls() && row < rows; row++) {
            putFlag(column.isNull(row));
        }
        switch (column) {
            case Int64Vector longs -> pack(longs.values(), rows);
            case Float64Vector doubles -> {
                for (int row = 0; row < rows; row++) {
                    scratch[row] = Double.doubleToRawLongBits(doubles.get(row));
                }
                pack(scratch, rows);
            }
            case Int128Vector wide -> {
                pack(wide.lows(), rows);
                putFlag(!wide.isNarrow());
                if (!wide.isNarrow()) {
                    pack(wide.highs(), rows);
                }
            }
            case BytesVector text -> encodeStrings(text, rows);
        }
    }

    private void encodeStrings(BytesVector text, int rows) {
        long total = 0;
        for (int row = 0; row < rows; row++) {
            scratch[row] = text.length(row);
            total += scratch[row];
        }
        pack(scratch, rows);
        makeRoom(total);
        for (int row = 0; row < rows; row++) {
            System.arraycopy(text.data(), text.start(row), bytes, position, (int) scratch[row]);
            position += (int) scratch[row];
        }
    }

    private void decodeStrings(BytesVector text, int rows) {
        unpack(scratch, rows);
        ByteStrings strings = text.strings();
        strings.reserve(rows, 0);
        int[] offsets = strings.offsets();
        int[] codes = text.codes();
        for (int row = 0; row < rows; row++) {
            offsets[row + 1] = offsets[row] + (int) scratch[row];
            codes[row] = row;
        }
        strings.reserve(0, offsets[rows]);
        System.arraycopy(bytes, position, strings.data(), 0, offsets[rows]);
        strings.advance(rows);
    }

    private void pack(long[] values, int rows) {
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (int row = 0; row < rows; row++) {
            low = Math.min(low, values[row]);
            high = Math.max(high, values[row]);
        }
        byte[] output = bytes;
        WORDS.set(output, position, low);
        WORDS.set(output, position + Long.BYTES, high);
        int start = position + 2 * Long.BYTES;
        int width = widthOf(high - low);
        for (int row = 0; row < rows; row++) {
            WORDS.set(output, start + row * width, values[row] - low);
        }
        position = start + rows * width;
    }

    private void unpack(long[] values, int rows) {
        byte[] input = bytes;
        long low = (long) WORDS.get(input, position);
        least = low;
        greatest = (long) WORDS.get(input, position + Long.BYTES);
        int start = position + 2 * Long.BYTES;
        int width = widthOf(greatest - low);
        long mask = width == Long.BYTES ? -1L : (1L << (Byte.SIZE * width)) - 1;
        for (int row = 0; row < rows; row++) {
            values[row] = low + ((long) WORDS.get(input, start + row * width) & mask);
        }
        position = start + rows * width;
    }

    private static int widthOf(long span) {
        return Long.BYTES - Long.numberOfLeadingZeros(span) / Byte.SIZE;
    }

    private void putFlag(boolean flag) {
        bytes[position++] = flag ? (byte) 1 : 0;
    }

    private void makeRoom(long more) {
        long needed = position + more;
        if (needed > MAX_BYTES) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "one batch of rows holds more than 2 GB");
        }
        if (needed > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, needed + needed / 2));
        }
    }
}
