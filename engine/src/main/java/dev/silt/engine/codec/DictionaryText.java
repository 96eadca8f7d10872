package dev.silt.engine.codec;

import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/**
 * Strings that repeat. Every vector of the block borrows the same entries.
 *
 * <pre>
 * number entryCount
 * (number length; bytes)[entryCount]      the distinct strings, rising
 * {@link Longs}                           each row's entry
 * </pre>
 */
final class DictionaryText implements BlockValues {
    private final ByteStrings entries;
    private final Longs codes;

    DictionaryText(ByteReader in, int rowCount) {
        int entryCount = in.readCount(1, rowCount);
        entries = new ByteStrings(entryCount, 0);
        for (int entry = 0; entry < entryCount; entry++) {
            int length = in.readCount(0, in.remaining());
            entries.add(in.bytes(), in.skip(length), length);
        }
        entries.markDictionary();
        codes = Longs.read(in, rowCount);
        codes.requireBelow(rowCount, entryCount);
    }

    @Override
    public Codec codec() {
        return codes.codec() == Codec.CONSTANT || codes.codec() == Codec.RLE ? codes.codec() : Codec.DICTIONARY;
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        BytesVector vector = (BytesVector) out;
        vector.borrow(entries);
        // Never by single rows: even a row that is not selected needs a valid code.
        return codes.decodeCodes(from, rows.size(), vector.codes());
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        BytesVector vector = (BytesVector) out;
        for (int i = from; i < to; i++) {
            int entry = (int) codes.get(rows[i] - base);
            vector.append(entries.data(), entries.start(entry), entries.length(entry));
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        BytesVector wanted = (BytesVector) key;
        int low = 0;
        int high = entries.count();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (entries.compare(middle, wanted.strings(), wanted.codes()[keyRow]) < (upper ? 1 : 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return codes.lowerBound(from, to, low);
    }

    @Override
    public long extraBytes() {
        return entries.retainedBytes();
    }
}
