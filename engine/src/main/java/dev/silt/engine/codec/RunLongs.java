package dev.silt.engine.codec;

import java.util.Arrays;

/**
 * RLE.
 *
 * <pre>
 * number runCount
 * u16[runCount]             each run's last index
 * {@link PackedLongs}       each run's value
 * </pre>
 */
final class RunLongs extends Longs {
    private final byte[] bytes;
    private final int runCount;
    private final int lastsStart;
    private final PackedLongs values;

    RunLongs(ByteReader in, int count) {
        bytes = in.bytes();
        runCount = in.readCount(1, count);
        lastsStart = in.skipRisingShorts(runCount, count);
        ByteReader.require(end(runCount - 1) == count, "its runs do not cover its rows");
        values = new PackedLongs(in, runCount);
    }

    @Override
    Codec codec() {
        return Codec.RLE;
    }

    @Override
    long get(int index) {
        return values.get(runOf(index));
    }

    @Override
    boolean decode(int from, int count, long[] out) {
        int first = runOf(from);
        for (int run = first, start = 0; start < count; run++) {
            int end = Math.min(count, end(run) - from);
            Arrays.fill(out, start, end, values.get(run));
            start = end;
        }
        return end(first) >= from + count;
    }

    @Override
    boolean decodeCodes(int from, int count, int[] out) {
        int first = runOf(from);
        for (int run = first, start = 0; start < count; run++) {
            int end = Math.min(count, end(run) - from);
            Arrays.fill(out, start, end, (int) values.get(run));
            start = end;
        }
        return end(first) >= from + count;
    }

    @Override
    int pointCost() {
        return 256;
    }

    @Override
    int lowerBound(int from, int to, long key) {
        int first = runOf(from);
        int run = values.lowerBound(first, runOf(to - 1) + 1, key);
        return run == first ? from : Math.min(to, end(run - 1));
    }

    private int runOf(int index) {
        return Words.searchUnsignedShorts(bytes, lastsStart, runCount, index);
    }

    private int end(int run) {
        return Words.getUnsignedShort(bytes, lastsStart + 2 * run) + 1;
    }
}
