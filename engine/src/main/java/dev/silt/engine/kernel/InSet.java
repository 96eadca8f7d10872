package dev.silt.engine.kernel;

import dev.silt.engine.text.Utf8;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Tests membership in a set of constants: by a bitmap for integers that lie close together, and otherwise by hash. */
public final class InSet extends Condition {
    private static final int MAX_BITMAP_BITS = 1 << 18;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private final ValueVector items;
    // An item's row plus one, or 0 for a free slot.
    private final int[] slots;
    private final int shift;
    private long[] bitmap = {};
    private long least;

    /** There is at least one item, and none is NULL. */
    public InSet(ValueVector items) {
        this.items = items;
        slots = new int[Integer.highestOneBit(items.size() + 8) * 8];
        shift = Long.numberOfLeadingZeros(slots.length - 1);
        for (int item = 0; item < items.size(); item++) {
            slots[findSlot(items, item)] = item + 1;
        }
        if (items instanceof Int64Vector longs) {
            buildBitmap(Arrays.copyOf(longs.values(), longs.size()));
        }
    }

    @Override
    public void narrow(ValueVector[] arguments, Selection selection) {
        ValueVector vector = arguments[0];
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int selected = selection.count();
        int count = 0;
        if (bitmap.length > 0) {
            long[] values = ((Int64Vector) vector).values();
            long bits = (long) bitmap.length * Long.SIZE;
            for (int i = 0; i < selected; i++) {
                int row = rows[i];
                long offset = values[row] - least;
                int inside = Bits.unsignedLess(offset, bits);
                kept[count] = row;
                count += (int) (bitmap[((int) offset & -inside) >>> 6] >>> offset) & inside;
            }
        } else {
            for (int i = 0; i < selected; i++) {
                int row = rows[i];
                kept[count] = row;
                count += Integer.signum(slots[findSlot(vector, row)]);
            }
        }
        selection.rowsChanged(count);
    }

    private void buildBitmap(long[] values) {
        Arrays.sort(values);
        least = values[0];
        long width = values[values.length - 1] - least;
        if (width >= 0 && width < MAX_BITMAP_BITS) {
            bitmap = new long[(int) (width >> 6) + 1];
            for (long value : values) {
                bitmap[(int) ((value - least) >> 6)] |= 1L << (value - least);
            }
        }
    }

    /** The slot that holds the value, or the free one where it would go. */
    private int findSlot(ValueVector vector, int row) {
        long mixed = fingerprint(vector, row) * GOLDEN_RATIO;
        int slot = (int) (((mixed ^ mixed >>> 32) * GOLDEN_RATIO) >>> shift);
        while (slots[slot] != 0 && items.compare(slots[slot] - 1, vector, row) != 0) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private static long fingerprint(ValueVector vector, int row) {
        if (vector instanceof Int64Vector longs) {
            return longs.get(row);
        }
        if (vector instanceof BytesVector bytes) {
            int at = bytes.start(row);
            int rest = bytes.length(row);
            long hash = rest;
            for (; rest >= Long.BYTES; rest -= Long.BYTES, at += Long.BYTES) {
                hash = Long.rotateLeft((hash ^ Utf8.word(bytes.data(), at)) * GOLDEN_RATIO, 29);
            }
            return hash ^ (Utf8.word(bytes.data(), at) & ~(-1L << (8 * rest)));
        }
        if (vector instanceof Float64Vector doubles) {
            // Adding zero makes the two zeros one.
            return Double.doubleToLongBits(doubles.get(row) + 0.0);
        }
        Int128Vector wide = (Int128Vector) vector;
        return wide.high(row) * GOLDEN_RATIO + wide.low(row);
    }
}
