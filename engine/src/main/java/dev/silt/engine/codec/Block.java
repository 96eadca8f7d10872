package dev.silt.engine.codec;

import dev.silt.engine.simd.Unpacking;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/**
 * Up to {@link #MAX_ROWS} values of one column, which stay compressed in memory. Immutable and safe to share.
 *
 * <p>Fixed-width fields are little-endian, and a <em>number</em> is a zigzag varint. The file around a block holds its
 * format version and checksum.
 *
 * <pre>
 * byte kind                 names the {@link BlockValues} that follow
 * number rowCount; number nullCount
 * u64[]                     a set bit per NULL row; left out if none or all are NULL
 * values                    left out if all are NULL; a NULL row holds a filler
 * </pre>
 */
public final class Block {
    public static final int MAX_ROWS = 16384;

    /** Bytes that must be readable after an encoded block, so that loops may load whole registers. */
    public static final int PADDING = Unpacking.PADDING;

    private static final int OBJECT_BYTES = 256;

    private final byte[] bytes;
    private final int rowCount;
    private final int nullCount;
    private final int nullsStart;
    private final BlockValues values;

    private Block(ByteReader in) {
        bytes = in.bytes();
        int kind = in.readByte();
        rowCount = in.readCount(0, MAX_ROWS);
        nullCount = in.readCount(0, rowCount);
        boolean mixed = nullCount > 0 && nullCount < rowCount;
        nullsStart = in.skip(mixed ? (long) Math.ceilDiv(rowCount, Long.SIZE) * Long.BYTES : 0);
        ByteReader.require((kind == BlockValues.NONE) == (nullCount == rowCount), "its NULL count is wrong");
        values = BlockValues.read(kind, in, rowCount);
        ByteReader.require(in.remaining() == 0, "bytes follow its end");
    }

    /** Opens what {@link BlockEncoder} wrote, and keeps the array, which has {@link #PADDING} after {@code length}. */
    public static Block open(byte[] bytes, int length) {
        if (length < 0 || bytes.length - length < PADDING) {
            throw new IllegalArgumentException("a block needs " + PADDING + " bytes of padding");
        }
        return new Block(new ByteReader(bytes, length));
    }

    public int rowCount() {
        return rowCount;
    }

    public Codec codec() {
        return values.codec();
    }

    public long retainedBytes() {
        return OBJECT_BYTES + bytes.length + values.extraBytes();
    }

    /**
     * Resets {@code out} to the {@code rows.size()} rows from {@code from}, a multiple of {@link Batch#CAPACITY}. Rows
     * that are not selected hold arbitrary values, which are safe to read but may lie outside the vector's bounds.
     */
    public void decode(int from, Selection rows, ValueVector out) {
        int size = rows.size();
        if (from % Batch.CAPACITY != 0 || from < 0 || from + size > rowCount) {
            throw new IllegalArgumentException(size + " rows from " + from + " are no vector of " + rowCount + " rows");
        }
        out.reset(size);
        if (size == 0) {
            return;
        }
        boolean constant = values.decode(from, rows, out);
        int nulls = nullCount == 0 ? 0 : decodeNulls(from, size, out);
        out.setConstant(constant && (nulls == 0 || nulls == size));
    }

    /** Appends the block's rows {@code rows[i] - base}, which rise, for {@code i} from {@code from} up to {@code to}. */
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        if (from >= to) {
            return;
        }
        if (rows[from] < base || rows[to - 1] - base >= rowCount) {
            throw new IllegalArgumentException("rows lie outside a block of " + rowCount);
        }
        int start = out.size();
        values.appendRows(rows, from, to, base, out);
        for (int i = from; nullCount > 0 && i < to; i++) {
            out.setNull(start + i - from, isNull(rows[i] - base));
        }
    }

    /** In rows that are sorted as {@link ValueVector#compare} orders, the first at or above the key, or {@code to}. */
    public int lowerBound(int from, int to, ValueVector key, int keyRow) {
        int end = firstNull(from, to);
        return from >= end || key.isNull(keyRow) ? end : values.search(from, end, key, keyRow, false);
    }

    /** In rows that are sorted as {@link ValueVector#compare} orders, the first above the key, or {@code to}. */
    public int upperBound(int from, int to, ValueVector key, int keyRow) {
        if (key.isNull(keyRow)) {
            return to;
        }
        int end = firstNull(from, to);
        return from >= end ? end : values.search(from, end, key, keyRow, true);
    }

    private int firstNull(int from, int to) {
        if (nullCount == 0) {
            return to;
        }
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (isNull(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private boolean isNull(int row) {
        return nullCount == rowCount || (bytes[nullsStart + (row >>> 3)] >>> (row & 7) & 1) != 0;
    }

    /** Returns how many rows are NULL. */
    private int decodeNulls(int from, int size, ValueVector out) {
        if (nullCount == rowCount) {
            Arrays.fill(out.writableNulls(), 0, size, true);
            return size;
        }
        int found = 0;
        for (int first = 0; first < size; first += Long.SIZE) {
            long bits = Words.getLong(bytes, nullsStart + ((from + first) >>> 3))
                    & Unpacking.mask(Math.min(Long.SIZE, size - first));
            if (bits != 0) {
                found += Long.bitCount(bits);
                boolean[] nulls = out.writableNulls();
                for (; bits != 0; bits &= bits - 1) {
                    nulls[first + Long.numberOfTrailingZeros(bits)] = true;
                }
            }
        }
        return found;
    }
}
