package dev.silt.engine.codec;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;

/** Writes {@link Block}s, choosing a codec for each. It holds about a megabyte of buffers: keep one per thread. */
public final class BlockEncoder {
    private final ByteWriter out = new ByteWriter();
    private final LongsEncoder longs = new LongsEncoder();
    private final TextEncoder text = new TextEncoder(longs);
    private final long[] integers = new long[Block.MAX_ROWS];
    private final long[] doubleBits = new long[Block.MAX_ROWS];

    /** Each row itself or, for a NULL, a neighbour with a value, so that NULLs widen no range and break no run. */
    private final int[] sourceRows = new int[Block.MAX_ROWS];

    /**
     * Encodes the rows from {@code from} up to {@code to}. The result has no padding.
     *
     * @param searchable whether this is a sort column, whose blocks must be quick to search
     */
    public byte[] encode(ValueVector values, int from, int to, boolean searchable) {
        int count = to - from;
        if (from < 0 || count < 0 || count > Block.MAX_ROWS || to > values.size()) {
            throw new IllegalArgumentException("rows " + from + " to " + to + " do not make a block");
        }
        int nullCount = findSourceRows(values, from, count);
        out.setSize(0);
        out.writeByte(BlockValues.NONE);
        out.writeNumber(count);
        out.writeNumber(nullCount);
        if (nullCount == count) {
            return out.toByteArray();
        }
        if (nullCount > 0) {
            writeNulls(count);
        }
        int kind = switch (values) {
            case Int64Vector vector -> writeInt64(vector, from, count, nullCount > 0);
            case Float64Vector vector -> writeFloat64(vector, from, count);
            case Int128Vector vector -> writeInt128(vector, from, count, nullCount > 0);
            case BytesVector vector -> text.write(vector, from, sourceRows, count, searchable, out);
        };
        byte[] block = out.toByteArray();
        block[0] = (byte) kind;
        return block;
    }

    /** Encodes rows and adds them to a sketch. For text that repeats, this is faster than the three steps apart. */
    public EncodedBlock encode(ValueVector values, int from, int to, boolean searchable, DistinctSketch sketch) {
        byte[] block = encode(values, from, to, searchable);
        if (block[0] != BlockValues.DICTIONARY_TEXT) {
            sketch.add(values, from, to);
            return new EncodedBlock(block, BlockStatistics.of(values, from, to));
        }
        BytesVector entries = text.dictionary();
        sketch.add(entries, 0, entries.size());
        return new EncodedBlock(block, BlockStatistics.of(values, from, to, entries));
    }

    /** Returns the number of NULLs. */
    private int findSourceRows(ValueVector values, int from, int count) {
        if (!values.mayHaveNulls()) {
            for (int row = 0; row < count; row++) {
                sourceRows[row] = row;
            }
            return 0;
        }
        boolean[] nulls = values.nulls();
        int source = 0;
        while (source < count && nulls[from + source]) {
            source++;
        }
        int nullCount = 0;
        for (int row = 0; row < count; row++) {
            source = nulls[from + row] ? source : row;
            nullCount += nulls[from + row] ? 1 : 0;
            sourceRows[row] = source;
        }
        return nullCount;
    }

    private void writeNulls(int count) {
        for (int first = 0; first < count; first += Long.SIZE) {
            long bits = 0;
            for (int row = first; row < Math.min(count, first + Long.SIZE); row++) {
                bits |= (sourceRows[row] == row ? 0L : 1L) << row;
            }
            out.writeLong(bits);
        }
    }

    private int writeInt64(Int64Vector values, int from, int count, boolean hasNulls) {
        load(values.values(), from, count, hasNulls);
        long minimum = Long.MAX_VALUE;
        long maximum = Long.MIN_VALUE;
        for (int row = 0; row < count; row++) {
            minimum = Math.min(minimum, integers[row]);
            maximum = Math.max(maximum, integers[row]);
        }
        out.writeNumber(minimum);
        out.writeNumber(maximum);
        longs.write(integers, count, out);
        return BlockValues.INT64;
    }

    private int writeFloat64(Float64Vector values, int from, int count) {
        for (int row = 0; row < count; row++) {
            doubleBits[row] = Double.doubleToRawLongBits(values.get(from + sourceRows[row]));
        }
        out.writeByte(Float64Values.toIntegers(doubleBits, count, integers));
        longs.write(integers, count, out);
        return BlockValues.FLOAT64;
    }

    private int writeInt128(Int128Vector values, int from, int count, boolean hasNulls) {
        load(values.lows(), from, count, hasNulls);
        longs.write(integers, count, out);
        boolean wide = false;
        for (int row = 0; !values.isNarrow() && !wide && row < count; row++) {
            wide = values.high(from + sourceRows[row]) != integers[row] >> 63;
        }
        out.writeByte(wide ? 1 : 0);
        if (wide) {
            load(values.highs(), from, count, hasNulls);
            longs.write(integers, count, out);
        }
        return BlockValues.INT128;
    }

    private void load(long[] values, int from, int count, boolean hasNulls) {
        if (!hasNulls) {
            System.arraycopy(values, from, integers, 0, count);
            return;
        }
        for (int row = 0; row < count; row++) {
            integers[row] = values[from + sourceRows[row]];
        }
    }
}
