package dev.silt.engine.codec;

import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Strings end to end, plain or as the codes of a {@link SymbolTable}, which then comes first. Either way one row can be
 * read without its neighbours.
 *
 * <pre>
 * number length; bytes
 * {@link DeltaLongs}        where each row starts among those bytes, and then their length
 * </pre>
 */
final class FlatText implements BlockValues {
    private static final byte[] EMPTY = {};

    /** Below one selected row in this many, decoding row by row beats decoding the vector. */
    private static final int SPARSE = 4;

    private final byte[] bytes;
    private final int start;
    private final DeltaLongs offsets;
    private final @Nullable SymbolTable symbols;

    FlatText(ByteReader in, int rowCount, @Nullable SymbolTable symbols) {
        this.symbols = symbols;
        bytes = in.bytes();
        int length = in.readCount(0, in.remaining());
        start = in.skip(length);
        offsets = new DeltaLongs(in, rowCount + 1);
        offsets.requireOffsets(rowCount + 1, length);
    }

    /** Makes every row of a vector that was just reset an empty string. */
    static void fillEmpty(BytesVector vector) {
        Arrays.fill(vector.codes(), 0, vector.size(), vector.strings().add(EMPTY, 0, 0));
    }

    /** Takes in one entry per row, whose bytes and ends were written in place. */
    static void takeEntries(BytesVector vector) {
        int[] codes = vector.codes();
        for (int row = 0, size = vector.size(); row < size; row++) {
            codes[row] = row;
        }
        vector.strings().advance(vector.size());
    }

    @Override
    public Codec codec() {
        return symbols == null ? Codec.PLAIN : Codec.SYMBOLS;
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        BytesVector vector = (BytesVector) out;
        ByteStrings strings = vector.strings();
        int size = rows.size();
        long[] bounds = Scratch.get().longs;
        offsets.decode(from, size + 1, bounds);
        if (rows.count() * SPARSE < size) {
            fillEmpty(vector);
            int[] selected = rows.rows();
            for (int i = 0; i < rows.count(); i++) {
                int row = selected[i];
                vector.codes()[row] = add(start + (int) bounds[row], start + (int) bounds[row + 1], strings);
            }
            return false;
        }
        if (symbols != null) {
            symbols.expandRows(bytes, start, bounds, size, strings);
        } else {
            int first = (int) bounds[0];
            int length = (int) bounds[size] - first;
            strings.reserve(size, length);
            System.arraycopy(bytes, start + first, strings.data(), 0, length);
            int[] ends = strings.offsets();
            for (int row = 1; row <= size; row++) {
                ends[row] = (int) bounds[row] - first;
            }
        }
        takeEntries(vector);
        return false;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        BytesVector vector = (BytesVector) out;
        for (int i = from; i < to; i++) {
            int row = rows[i] - base;
            int first = start + (int) offsets.get(row);
            int length = (int) offsets.delta(row + 1);
            if (symbols == null) {
                vector.append(bytes, first, length);
            } else {
                // The row is appended empty, and its entry then grows in place.
                vector.append(EMPTY);
                ByteStrings strings = vector.strings();
                int end = symbols.expand(bytes, first, first + length, strings);
                strings.offsets()[strings.count()] = end;
            }
        }
    }

    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        BytesVector wanted = (BytesVector) key;
        int threshold = upper ? 1 : 0;
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            // An anchor's offset is the cheapest to find.
            int anchor = middle & -DeltaLongs.SPACING;
            int probe = anchor >= low ? anchor : middle;
            if (compare(probe, wanted.data(), wanted.start(keyRow), wanted.length(keyRow)) < threshold) {
                low = probe + 1;
            } else {
                high = probe;
            }
        }
        return low;
    }

    @Override
    public long extraBytes() {
        return symbols == null ? 0 : SymbolTable.RETAINED_BYTES;
    }

    private int compare(int row, byte[] key, int keyStart, int keyLength) {
        int first = start + (int) offsets.get(row);
        int end = first + (int) offsets.delta(row + 1);
        return symbols == null
                ? Arrays.compareUnsigned(bytes, first, end, key, keyStart, keyStart + keyLength)
                : symbols.compare(bytes, first, end, key, keyStart, keyStart + keyLength);
    }

    private int add(int first, int end, ByteStrings strings) {
        if (symbols == null) {
            return strings.add(bytes, first, end - first);
        }
        int entryEnd = symbols.expand(bytes, first, end, strings);
        int entry = strings.count();
        strings.offsets()[entry + 1] = entryEnd;
        strings.advance(1);
        return entry;
    }
}
