package dev.silt.engine.codec;

import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** 128-bit values: {@link Longs} of the low words; {@code byte wide;} and, if that is 1, {@link Longs} of the high. */
final class Int128Values implements BlockValues {
    private final Longs lows;
    private final @Nullable Longs highs;

    Int128Values(ByteReader in, int rowCount) {
        lows = Longs.read(in, rowCount);
        highs = in.readByte() == 0 ? null : Longs.read(in, rowCount);
    }

    @Override
    public Codec codec() {
        return lows.codec();
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        Int128Vector vector = (Int128Vector) out;
        boolean constantLows = lows.decode(from, rows, vector.lows());
        boolean constantHighs = highs == null || highs.decode(from, rows, vector.writableHighs());
        return constantLows && constantHighs;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        Int128Vector vector = (Int128Vector) out;
        for (int i = from; i < to; i++) {
            long low = lows.get(rows[i] - base);
            vector.append(high(rows[i] - base, low), low);
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        Int128Vector wanted = (Int128Vector) key;
        int first = from;
        int last = to;
        while (first < last) {
            int middle = (first + last) >>> 1;
            long low = lows.get(middle);
            if (Int128Vector.order(high(middle, low), low, wanted.high(keyRow), wanted.low(keyRow)) < (upper ? 1 : 0)) {
                first = middle + 1;
            } else {
                last = middle;
            }
        }
        return first;
    }

    private long high(int row, long low) {
        return highs == null ? low >> 63 : highs.get(row);
    }
}
