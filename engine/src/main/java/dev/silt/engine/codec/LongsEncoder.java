package dev.silt.engine.codec;

import java.util.Arrays;

/** Writes {@link Longs}. A codec that decodes more slowly than plain packing must be clearly smaller to be chosen. */
final class LongsEncoder {
    private static final int MIN_AVERAGE_RUN = 16;
    private static final int MIN_DICTIONARY_WIDTH = 12;

    private final long[] derived = new long[Block.MAX_ROWS + 1];
    private final DistinctRows distinct = new DistinctRows();

    /** Writes the first {@code count} values, one or more. */
    void write(long[] values, int count, ByteWriter out) {
        Packing packing = Packing.of(values, count);
        if (packing.width() > 0 && count > DeltaLongs.SPACING) {
            long limit = packing.bits() * 3 / 4;
            int runCount = takeDeltas(values, count);
            Packing deltas = Packing.of(derived, count);
            long deltaBits = deltas.bits() + packing.bits() / DeltaLongs.SPACING;
            long runBits = (long) runCount * (Short.SIZE + packing.width());
            if (runCount <= count / MIN_AVERAGE_RUN && runBits < Math.min(limit, deltaBits)) {
                writeRuns(values, count, runCount, out);
                return;
            }
            if (deltaBits < limit) {
                writeDeltas(values, count, deltas, out);
                return;
            }
            if (packing.width() >= MIN_DICTIONARY_WIDTH
                    && distinct.find(values, count, packing.width() / 2)
                    && dictionaryBits(count) < packing.bits() / 2) {
                writeDictionary(values, count, out);
                return;
            }
        }
        out.writeByte(Longs.PACKED);
        packing.write(values, out);
    }

    /** Writes rising offsets as {@link DeltaLongs}, without a tag. There are at least two. */
    void writeOffsets(long[] offsets, int count, ByteWriter out) {
        takeDeltas(offsets, count);
        writeAnchors(offsets, count, out);
        Packing.of(derived, count).write(derived, out);
    }

    /** Returns the number of runs. */
    private int takeDeltas(long[] values, int count) {
        long[] deltas = derived;
        long changes = 0;
        for (int i = 1; i < count; i++) {
            long delta = values[i] - values[i - 1];
            deltas[i] = delta;
            changes += (delta | -delta) >>> 63;
        }
        deltas[0] = deltas[1];
        return (int) changes + 1;
    }

    private void writeRuns(long[] values, int count, int runCount, ByteWriter out) {
        out.writeByte(Longs.RUNS);
        out.writeNumber(runCount);
        int run = 0;
        for (int i = 0; i < count; i++) {
            if (i == count - 1 || values[i] != values[i + 1]) {
                out.writeShort(i);
                derived[run++] = values[i];
            }
        }
        Packing.of(derived, runCount).write(derived, out);
    }

    private void writeDeltas(long[] values, int count, Packing deltas, ByteWriter out) {
        out.writeByte(Longs.DELTA);
        writeAnchors(values, count, out);
        deltas.write(derived, out);
    }

    private static void writeAnchors(long[] values, int count, ByteWriter out) {
        long[] anchors = new long[Math.ceilDiv(count, DeltaLongs.SPACING)];
        Arrays.setAll(anchors, anchor -> values[anchor * DeltaLongs.SPACING]);
        Packing.of(anchors, anchors.length).write(anchors, out);
    }

    private long dictionaryBits(int count) {
        return (long) distinct.count() * Long.SIZE + (long) count * Packing.widthOf(distinct.count() - 1);
    }

    private void writeDictionary(long[] values, int count, ByteWriter out) {
        int[] firstRows = distinct.rank((left, right) -> Long.compare(values[left], values[right]), count, derived);
        out.writeByte(Longs.DICTIONARY);
        out.writeNumber(firstRows.length);
        for (int row : firstRows) {
            out.writeLong(values[row]);
        }
        Packing.of(derived, count).write(derived, out);
    }
}
