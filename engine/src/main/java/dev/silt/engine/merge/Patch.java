package dev.silt.engine.merge;

import dev.silt.engine.codec.Block;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** One layer's new values for one column of a row group's stored rows. */
public final class Patch {
    private final Positions positions;
    private final ValueVector values;
    // Filled on demand. A race computes an immutable value twice.
    private final @Nullable ValueRange[] blockRanges;

    Patch(Positions positions, ValueVector values) {
        this.positions = positions;
        this.values = new PendingValues(values).values();
        blockRanges = new ValueRange[positions.get(positions.count() - 1) / Block.MAX_ROWS + 1];
    }

    public Positions positions() {
        return positions;
    }

    public long retainedBytes() {
        return values.retainedBytes();
    }

    /** The range of the new values in a block, or null if there are none. */
    public @Nullable ValueRange rangeIn(int block) {
        if (!touches(block)) {
            return null;
        }
        ValueRange range = blockRanges[block];
        if (range == null) {
            range = ValueRange.of(values, firstIn(block), firstIn(block + 1));
            blockRanges[block] = range;
        }
        return range;
    }

    public boolean touches(int block) {
        return firstIn(block) < firstIn(block + 1);
    }

    /** Adds the new strings of a block to its dictionary. Returns what {@link #apply} must add to their codes. */
    public int extendDictionary(ByteStrings dictionary, int block) {
        BytesVector text = (BytesVector) values;
        ByteStrings strings = text.strings();
        // Without repeats, the entries are in the order of the rows.
        int from = strings.isDictionary() ? 0 : firstIn(block);
        int to = strings.isDictionary() ? strings.count() : firstIn(block + 1);
        int shift = dictionary.count() - from;
        for (int entry = from; entry < to; entry++) {
            dictionary.add(strings, entry);
        }
        return shift;
    }

    /** Overwrites the changed rows of a decoded vector, which starts at {@code firstRow} of the group. */
    public void apply(int firstRow, ValueVector target, int codeShift) {
        int from = positions.before(firstRow);
        int to = positions.before(firstRow + Batch.CAPACITY);
        if (from == to) {
            return;
        }
        int[] rows = positions.array();
        switch (target) {
            case Int64Vector longs -> patchLongs(longs, rows, from, to, firstRow);
            case BytesVector text -> patchStrings(text, rows, from, to, firstRow, codeShift);
            case Float64Vector doubles -> {
                for (int i = from; i < to; i++) {
                    doubles.values()[rows[i] - firstRow] = ((Float64Vector) values).get(i);
                }
            }
            case Int128Vector wide -> {
                Int128Vector source = (Int128Vector) values;
                for (int i = from; i < to; i++) {
                    wide.set(rows[i] - firstRow, source.high(i), source.low(i));
                }
            }
        }
        if (values.mayHaveNulls() || target.mayHaveNulls()) {
            for (int i = from; i < to; i++) {
                target.setNull(rows[i] - firstRow, values.isNull(i));
            }
        }
        target.setConstant(false);
    }

    private void patchLongs(Int64Vector target, int[] rows, int from, int to, int firstRow) {
        Int64Vector source = (Int64Vector) values;
        long[] input = source.values();
        long[] output = target.values();
        for (int i = from; i < to; i++) {
            output[rows[i] - firstRow] = input[i];
        }
        target.setBounds(
                Math.min(target.lowerBound(), source.lowerBound()), Math.max(target.upperBound(), source.upperBound()));
    }

    private void patchStrings(BytesVector target, int[] rows, int from, int to, int firstRow, int codeShift) {
        BytesVector source = (BytesVector) values;
        int[] input = source.codes();
        int[] output = target.codes();
        if (target.ownsStrings()) {
            for (int i = from; i < to; i++) {
                output[rows[i] - firstRow] = target.strings().add(source.strings(), input[i]);
            }
        } else {
            for (int i = from; i < to; i++) {
                output[rows[i] - firstRow] = input[i] + codeShift;
            }
        }
    }

    private int firstIn(int block) {
        return positions.before(block * Block.MAX_ROWS);
    }
}
