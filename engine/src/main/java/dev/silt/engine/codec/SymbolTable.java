package dev.silt.engine.codec;

import dev.silt.engine.simd.Compaction;
import dev.silt.engine.vector.ByteStrings;
import java.util.Arrays;

/**
 * Up to 256 frequent byte sequences, of one to eight bytes, that one-byte codes stand for. The idea is FSST's (Boncz,
 * Neumann and Leis, 2020). Here every byte that occurs in the block is a symbol too, so there is no escape code and
 * decoding never branches.
 *
 * <pre>
 * number symbolCount
 * (byte length; bytes)[symbolCount]
 * </pre>
 */
final class SymbolTable {
    static final int CODES = 256;
    static final int RETAINED_BYTES = CODES * (Long.BYTES + 1);

    /** How many codes are expanded between checks for room. */
    static final int CHUNK = 1024;

    private final long[] words = new long[CODES];
    private final byte[] lengths = new byte[CODES];
    private boolean hasZeroByte;

    private SymbolTable() {}

    static SymbolTable read(ByteReader in) {
        SymbolTable table = new SymbolTable();
        int count = in.readCount(1, CODES);
        for (int code = 0; code < count; code++) {
            int length = in.readByte();
            ByteReader.require(length >= 1 && length <= Long.BYTES, "a symbol's length is out of range");
            table.lengths[code] = (byte) length;
            int start = in.skip(length);
            table.words[code] = Words.head(in.bytes(), start, length);
            for (int i = start; i < start + length; i++) {
                table.hasZeroByte |= in.bytes()[i] == 0;
            }
        }
        return table;
    }

    /** Writes one string after the entries of {@code out}, makes room for its entry, and returns where it ends. */
    int expand(byte[] codes, int from, int to, ByteStrings out) {
        int position = out.usedBytes();
        out.reserve(1, to - from <= CHUNK ? (long) Long.BYTES * (to - from) : expandedLength(codes, from, to));
        byte[] data = out.data();
        for (int i = from; i < to; i++) {
            int code = codes[i] & 0xFF;
            Words.putLong(data, position, words[code]);
            position += lengths[code];
        }
        return position;
    }

    /**
     * Writes the bytes and ends of consecutive rows into empty strings. The loop over codes ignores where rows end,
     * which it could not predict; it notes positions, from which the ends are found afterwards.
     */
    void expandRows(byte[] codes, int start, long[] bounds, int rows, ByteStrings out) {
        Scratch scratch = Scratch.get();
        int end = (int) bounds[rows];
        int position = 0;
        int row = 1;
        out.reserve(rows, 0);
        int[] ends = out.offsets();
        for (int first = (int) bounds[0]; first < end; first += CHUNK) {
            int count = Math.min(CHUNK, end - first);
            out.reserve(rows, position + (long) Long.BYTES * count);
            if (Compaction.AVAILABLE && !hasZeroByte) {
                position = compactChunk(codes, start + first, count, out.data(), position, scratch);
                row = findCompactedEnds(bounds, row, first, count, ends, scratch);
            } else {
                position = expandChunk(codes, start + first, count, out.data(), position, scratch.positions);
                for (; bounds[row] < first + count; row++) {
                    ends[row] = scratch.positions[(int) bounds[row] - first];
                }
            }
        }
        Arrays.fill(ends, row, rows + 1, position);
    }

    /** Orders a coded string against a plain one that has padding after it. */
    int compare(byte[] codes, int from, int to, byte[] key, int keyStart, int keyEnd) {
        int position = keyStart;
        for (int i = from; i < to; i++) {
            int code = codes[i] & 0xFF;
            int length = lengths[code];
            int left = keyEnd - position;
            long other = Words.head(key, position, Math.min(length, left));
            if (words[code] != other) {
                return Long.compareUnsigned(Long.reverseBytes(words[code]), Long.reverseBytes(other));
            }
            if (length > left) {
                return 1;
            }
            position += length;
        }
        return position < keyEnd ? -1 : 0;
    }

    private int expandChunk(byte[] codes, int from, int count, byte[] data, int start, int[] positions) {
        long[] symbolWords = words;
        byte[] symbolLengths = lengths;
        int position = start;
        for (int i = 0; i < count; i++) {
            int code = codes[from + i] & 0xFF;
            positions[i] = position;
            Words.putLong(data, position, symbolWords[code]);
            position += symbolLengths[code];
        }
        return position;
    }

    /** Lays out whole words, and drops the zeros that fill them up, which is twice as fast as placing each symbol. */
    private int compactChunk(byte[] codes, int from, int count, byte[] data, int position, Scratch scratch) {
        long[] symbolWords = words;
        long[] staged = scratch.symbols;
        if (symbolWords.length < CODES) {
            throw new AssertionError("this test spares the loop its bounds checks");
        }
        for (int i = 0; i < count; i++) {
            staged[i] = symbolWords[codes[from + i] & 0xFF];
        }
        int groups = Math.ceilDiv(count, Compaction.GROUP);
        Arrays.fill(staged, count, groups * Compaction.GROUP, 0);
        return Compaction.dropZeros(staged, groups, data, position, scratch.positions, scratch.keptBytes);
    }

    /** Returns the first row that ends past the chunk. */
    private static int findCompactedEnds(long[] bounds, int from, int first, int count, int[] ends, Scratch scratch) {
        int[] starts = scratch.positions;
        long[] kept = scratch.keptBytes;
        int row = from;
        for (int code; (code = (int) bounds[row] - first) < count; row++) {
            ends[row] = starts[code >>> 3] + Long.bitCount(kept[code >>> 3] & ~(-1L << (code << 3)));
        }
        return row;
    }

    private long expandedLength(byte[] codes, int from, int to) {
        long length = 0;
        for (int i = from; i < to; i++) {
            length += lengths[codes[i] & 0xFF];
        }
        return length;
    }
}
