package dev.silt.engine.codec;

import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Integers: {@code number minimum; number maximum;} then {@link Longs}. */
final class Int64Values implements BlockValues {
    private final long minimum;
    private final long maximum;
    private final Longs longs;

    Int64Values(ByteReader in, int rowCount) {
        minimum = in.readNumber();
        maximum = in.readNumber();
        longs = Longs.read(in, rowCount);
    }

    @Override
    public Codec codec() {
        return longs.codec();
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        Int64Vector vector = (Int64Vector) out;
        boolean constant = longs.decode(from, rows, vector.values());
        vector.setBounds(constant ? vector.get(0) : minimum, constant ? vector.get(0) : maximum);
        return constant;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        Int64Vector vector = (Int64Vector) out;
        for (int i = from; i < to; i++) {
            vector.append(longs.get(rows[i] - base));
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        return longs.search(from, to, ((Int64Vector) key).get(keyRow), upper);
    }
}
