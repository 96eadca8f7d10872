package dev.silt.engine.codec;

/**
 * A sorted dictionary, for a few values that lie far apart.
 *
 * <pre>
 * number entryCount
 * i64[entryCount]           the distinct values, rising
 * {@link PackedLongs}       each row's entry
 * </pre>
 */
final class DictionaryLongs extends Longs {
    private final byte[] bytes;
    private final int entryCount;
    private final int entriesStart;
    private final PackedLongs codes;

    DictionaryLongs(ByteReader in, int count) {
        bytes = in.bytes();
        entryCount = in.readCount(1, count);
        entriesStart = in.skip((long) Long.BYTES * entryCount);
        codes = new PackedLongs(in, count);
        codes.requireBelow(count, entryCount);
    }

    @Override
    Codec codec() {
        return Codec.DICTIONARY;
    }

    @Override
    long get(int index) {
        return entry((int) codes.get(index));
    }

    @Override
    boolean decode(int from, int count, long[] out) {
        codes.decode(from, count, out);
        for (int i = 0; i < count; i++) {
            out[i] = entry((int) out[i]);
        }
        return false;
    }

    @Override
    int pointCost() {
        return 6;
    }

    @Override
    int lowerBound(int from, int to, long key) {
        int low = 0;
        int high = entryCount;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (entry(middle) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return codes.lowerBound(from, to, low);
    }

    private long entry(int code) {
        return Words.getLong(bytes, entriesStart + Long.BYTES * code);
    }
}
