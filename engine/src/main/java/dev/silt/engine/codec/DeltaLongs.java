package dev.silt.engine.codec;

import dev.silt.engine.vector.Batch;

/**
 * PFOR-DELTA: the differences between neighbours, and an anchor value every {@value #SPACING} rows, so that a search or
 * a single read sums only a few of them.
 *
 * <pre>
 * {@link PackedLongs} anchors     the values at 0, 32, 64 and so on
 * {@link PackedLongs} deltas      each value minus the one before; the first is unused
 * </pre>
 */
final class DeltaLongs extends Longs {
    static final int SPACING = 32;

    private final PackedLongs anchors;
    private final PackedLongs deltas;

    DeltaLongs(ByteReader in, int count) {
        anchors = new PackedLongs(in, Math.ceilDiv(count, SPACING));
        deltas = new PackedLongs(in, count);
    }

    @Override
    Codec codec() {
        return Codec.PFOR_DELTA;
    }

    @Override
    long get(int index) {
        return anchors.get(index / SPACING) + deltas.sum((index & -SPACING) + 1, index + 1);
    }

    /** The value at {@code index} minus the one before it. */
    long delta(int index) {
        return deltas.get(index);
    }

    @Override
    boolean decode(int from, int count, long[] out) {
        deltas.decode(from, count, out);
        out[0] = anchors.get(from / SPACING);
        prefixSum(out, count);
        return false;
    }

    /** Checks that the values rise from 0 to at most {@code limit}, and that the anchors agree with the deltas. */
    void requireOffsets(int count, long limit) {
        deltas.requireBelow(count, limit + 1);
        long[] chunk = Scratch.get().longs;
        long offset = -deltas.get(0);
        for (int from = 0; from < count; from += Batch.CAPACITY) {
            int size = Math.min(Batch.CAPACITY, count - from);
            deltas.decode(from, size, chunk);
            chunk[0] += offset;
            prefixSum(chunk, size);
            for (int i = 0; i < size; i += SPACING) {
                ByteReader.require(anchors.get((from + i) / SPACING) == chunk[i], "its offsets disagree");
            }
            offset = chunk[size - 1];
        }
        ByteReader.require(offset <= limit, "an offset is out of range");
    }

    @Override
    int pointCost() {
        return 96;
    }

    @Override
    int lowerBound(int from, int to, long key) {
        // Only anchors inside the range are known to be sorted.
        int anchor = anchors.lowerBound(Math.ceilDiv(from, SPACING), Math.ceilDiv(to, SPACING), key);
        int index = Math.max(from, (anchor - 1) * SPACING);
        int end = Math.min(to, anchor * SPACING);
        if (index >= end) {
            return end;
        }
        long value = get(index);
        while (value < key && ++index < end) {
            value += deltas.get(index);
        }
        return index;
    }

    /** One addition per value, which is faster than the shuffles of a SIMD version. */
    private static void prefixSum(long[] values, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += values[i];
            values[i] = sum;
        }
    }
}
