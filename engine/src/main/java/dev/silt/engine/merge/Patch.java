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
    /** For each position, its row of the values. */
    private final int[] rows;

    private final ValueVector values;
    // Filled on demand. A race computes an immutable value twice.
    private final @Nullable ValueRange[] blockRanges;

    Patch(Positions positions, int[] rows, ValueVector values) {
        this.positions = positions;
        this.rows = rows;
        this.values = values;
        blockRanges = new ValueRange[positions.get(positions.count() - 1) / Block.MAX_ROWS + 1];
    }

    public Positions positions() {
        return positions;
    }

    /** The size of the new values, before they are encoded. */
    public long valueBytes() {
        long bytes = (long) Long.BYTES * positions.count();
        for (int i = 0; i < positions.count() && values instanceof BytesVector text; i++) {
            bytes += text.length(rows[i]);
        }
        return bytes;
    }

    /** The range of the new values in a block, or null if there are none. */
    public @Nullable ValueRange rangeIn(int block) {
        if (!touches(block)) {
            return null;
        }
        ValueRange range = blockRanges[block];
        if (range == null) {
            ValueVector inBlock = ValueVector.create(values.layout(), firstIn(block + 1) - firstIn(block));
            inBlock.appendRows(values, rows, firstIn(block), firstIn(block + 1));
            range = ValueRange.of(inBlock, 0, inBlock.size());
            blockRanges[block] = range;
        }
        return range;
    }

    /** See {@link Prefetch}. */
    public long prefetch() {
        return Prefetch.of(values, positions.count());
    }

    public boolean touches(int block) {
        return firstIn(block) < firstIn(block + 1);
    }

    /** Adds the new strings of a block to its dictionary. Returns what {@link #apply} must add to their codes. */
    public int extendDictionary(ByteStrings dictionary, int block) {
        BytesVector text = (BytesVector) values;
        ByteStrings strings = text.strings();
        // Without repeats, each change gets an entry, in their order.
        int from = strings.isDictionary() ? 0 : firstIn(block);
        int to = strings.isDictionary() ? strings.count() : firstIn(block + 1);
        int shift = dictionary.count() - from;
        for (int i = from; i < to; i++) {
            dictionary.add(strings, strings.isDictionary() ? i : text.codes()[rows[i]]);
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
        int[] places = positions.array();
        switch (target) {
            case Int64Vector longs -> patchLongs(longs, places, from, to, firstRow);
            case BytesVector text -> patchStrings(text, places, from, to, firstRow, codeShift);
            case Float64Vector doubles -> {
                for (int i = from; i < to; i++) {
                    doubles.values()[places[i] - firstRow] = ((Float64Vector) values).get(rows[i]);
                }
            }
            case Int128Vector wide -> {
                Int128Vector source = (Int128Vector) values;
                for (int i = from; i < to; i++) {
                    wide.set(places[i] - firstRow, source.high(rows[i]), source.low(rows[i]));
                }
            }
        }
        if (values.mayHaveNulls() || target.mayHaveNulls()) {
            for (int i = from; i < to; i++) {
                target.setNull(places[i] - firstRow, values.isNull(rows[i]));
            }
        }
        target.setConstant(false);
    }

    private void patchLongs(Int64Vector target, int[] places, int from, int to, int firstRow) {
        Int64Vector source = (Int64Vector) values;
        long[] input = source.values();
        long[] output = target.values();
        long least = target.lowerBound();
        long greatest = target.upperBound();
        for (int i = from; i < to; i++) {
            long value = input[rows[i]];
            output[places[i] - firstRow] = value;
            if ((value < least || value > greatest) && !source.isNull(rows[i])) {
                least = Math.min(least, value);
                greatest = Math.max(greatest, value);
            }
        }
        target.setBounds(least, greatest);
    }

    private void patchStrings(BytesVector target, int[] places, int from, int to, int firstRow, int codeShift) {
        BytesVector source = (BytesVector) values;
        int[] input = source.codes();
        int[] output = target.codes();
        if (target.ownsStrings()) {
            for (int i = from; i < to; i++) {
                output[places[i] - firstRow] = target.strings().add(source.strings(), input[rows[i]]);
            }
        } else if (source.strings().isDictionary()) {
            for (int i = from; i < to; i++) {
                output[places[i] - firstRow] = input[rows[i]] + codeShift;
            }
        } else {
            for (int i = from; i < to; i++) {
                output[places[i] - firstRow] = i + codeShift;
            }
        }
    }

    private int firstIn(int block) {
        return positions.before(block * Block.MAX_ROWS);
    }
}
