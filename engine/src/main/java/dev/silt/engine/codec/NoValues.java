package dev.silt.engine.codec;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Stands for the values of a block in which every row is NULL. It takes no bytes. */
final class NoValues implements BlockValues {
    @Override
    public Codec codec() {
        return Codec.CONSTANT;
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        if (out instanceof BytesVector text) {
            FlatText.fillEmpty(text);
        }
        return true;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        for (int i = from; i < to; i++) {
            out.appendNull();
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        return from;
    }
}
