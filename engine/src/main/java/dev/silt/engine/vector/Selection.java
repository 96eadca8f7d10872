package dev.silt.engine.vector;

import dev.silt.engine.simd.SetBits;
import dev.silt.engine.simd.Simd;
import java.util.Arrays;

/**
 * Which rows of a batch count. It is a bit mask for dense loops and a rising list of rows for sparse ones, and converts
 * when asked for the other form. Rows outside it hold garbage, which must cause neither a result nor an error.
 */
public final class Selection {
    private static final int[] IDENTITY = new int[Batch.CAPACITY];

    static {
        Arrays.setAll(IDENTITY, row -> row);
    }

    private final long[] mask = new long[Batch.CAPACITY / Long.SIZE];
    // The slack lets a SIMD loop store a whole register at the end.
    private final int[] rows = new int[Batch.CAPACITY + Long.SIZE];
    private int size;
    private int count;
    private boolean maskValid;
    private boolean rowsValid;

    /** Selects every one of {@code size} rows. */
    public void selectAll(int size) {
        this.size = size;
        count = size;
        maskValid = false;
        rowsValid = false;
    }

    /** Selects none of {@code size} rows. */
    public void selectNone(int size) {
        this.size = size;
        rowsChanged(0);
    }

    public void copyFrom(Selection other) {
        size = other.size;
        count = other.count;
        maskValid = other.maskValid;
        rowsValid = other.rowsValid && !maskValid;
        if (maskValid) {
            System.arraycopy(other.mask, 0, mask, 0, wordCount());
        } else if (rowsValid) {
            System.arraycopy(other.rows, 0, rows, 0, count);
        }
    }

    /** The number of rows, selected or not. */
    public int size() {
        return size;
    }

    /** The number of selected rows. */
    public int count() {
        return count;
    }

    public boolean isAll() {
        return count == size;
    }

    public boolean isEmpty() {
        return count == 0;
    }

    public int wordCount() {
        return (size + Long.SIZE - 1) / Long.SIZE;
    }

    /** A bit per row, zero past the last row. Call {@link #maskChanged} after writing into it. */
    public long[] mask() {
        if (!maskValid) {
            int words = wordCount();
            if (isAll()) {
                Arrays.fill(mask, 0, words, -1L);
                if (size % Long.SIZE != 0) {
                    mask[words - 1] = (1L << size) - 1;
                }
            } else {
                Arrays.fill(mask, 0, words, 0L);
                for (int i = 0; i < count; i++) {
                    mask[rows[i] >>> 6] |= 1L << rows[i];
                }
            }
            maskValid = true;
        }
        return mask;
    }

    public void maskChanged() {
        int selected = 0;
        for (int word = 0, words = wordCount(); word < words; word++) {
            selected += Long.bitCount(mask[word]);
        }
        count = selected;
        maskValid = true;
        rowsValid = false;
    }

    /** The selected rows in rising order, for reading. */
    public int[] rows() {
        if (isAll()) {
            return IDENTITY;
        }
        if (!rowsValid) {
            SetBits.list(mask, wordCount(), count, rows, Simd.ENABLED);
            rowsValid = true;
        }
        return rows;
    }

    /** Where to write a new list, which may overwrite {@link #rows} as it is read. Then call {@link #rowsChanged}. */
    public int[] rowBuffer() {
        return rows;
    }

    public void rowsChanged(int selected) {
        count = selected;
        rowsValid = true;
        maskValid = false;
    }
}
