package dev.silt.engine.codec;

import dev.silt.engine.vector.BytesVector;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;

/** Chooses and writes the codec of a block of strings. */
final class TextEncoder {
    private static final LZ4Compressor COMPRESSOR = LZ4Factory.fastestInstance().fastCompressor();

    /** Less text than this cannot pay for a symbol table or the time to learn one. */
    private static final int MIN_COMPRESSED_BYTES = 8 * 1024;

    private static final double MAX_SYMBOL_RATIO = 0.8;

    /** LZ4 reads a whole page for one row, so it must beat the others by this much. */
    private static final double LZ4_HANDICAP = 0.7;

    private final LongsEncoder longs;
    private final TextRows text = new TextRows();
    private final DistinctRows distinct = new DistinctRows();
    private final SymbolLearner learner = new SymbolLearner();
    private final long[] numbers = new long[Block.MAX_ROWS + 1];
    private final ByteWriter staged = new ByteWriter();
    private final ByteWriter compressed = new ByteWriter();
    private final BytesVector dictionary = new BytesVector(0);

    TextEncoder(LongsEncoder longs) {
        this.longs = longs;
    }

    /** The entries of the last dictionary that was written. */
    BytesVector dictionary() {
        return dictionary;
    }

    /** Writes the rows {@code from + sourceRows[i]}, and returns the kind of {@link BlockValues}. */
    int write(BytesVector values, int from, int[] sourceRows, int count, boolean searchable, ByteWriter out) {
        text.load(values, from, sourceRows, count);
        try {
            if (distinct.find(text)) {
                writeDictionary(out);
                return BlockValues.DICTIONARY_TEXT;
            }
            text.emptyNulls(sourceRows);
            return writeEveryRow(searchable, out);
        } finally {
            text.release();
        }
    }

    private int writeEveryRow(boolean searchable, ByteWriter out) {
        if (text.totalBytes() >= MIN_COMPRESSED_BYTES) {
            SymbolLearner.Result symbols = learner.learn(text);
            if (!searchable && estimateLz4Ratio() < LZ4_HANDICAP * symbols.ratio()) {
                writeLz4(out);
                return BlockValues.LZ4_TEXT;
            }
            if (symbols.ratio() < MAX_SYMBOL_RATIO) {
                writeSymbols(symbols.encoder(), out);
                return BlockValues.SYMBOL_TEXT;
            }
        }
        out.writeNumber(text.totalBytes());
        copyRows(0, text.count(), out);
        writePlainOffsets(out);
        return BlockValues.PLAIN_TEXT;
    }

    private void writeDictionary(ByteWriter out) {
        int[] entryRows = distinct.rank(text::compare, text.count(), numbers);
        out.writeNumber(entryRows.length);
        dictionary.reset(0);
        for (int row : entryRows) {
            dictionary.append(text.data(), text.start(row), text.length(row));
            out.writeNumber(text.length(row));
            out.writeBytes(text.data(), text.start(row), text.length(row));
        }
        longs.write(numbers, text.count(), out);
    }

    private void writeSymbols(SymbolEncoder symbols, ByteWriter out) {
        staged.setSize(0);
        numbers[0] = 0;
        for (int row = 0; row < text.count(); row++) {
            symbols.encode(text.data(), text.start(row), text.length(row), staged);
            numbers[row + 1] = staged.size();
        }
        symbols.writeTable(out);
        out.writeNumber(staged.size());
        out.writeBytes(staged.reserve(0), 0, staged.size());
        longs.writeOffsets(numbers, text.count() + 1, out);
    }

    private double estimateLz4Ratio() {
        compressPage(text.count() / 2 & -Lz4Text.PAGE_ROWS);
        return staged.size() == 0 ? 1 : (double) compressed.size() / staged.size();
    }

    private void writeLz4(ByteWriter out) {
        writePlainOffsets(out);
        for (int first = 0; first < text.count(); first += Lz4Text.PAGE_ROWS) {
            compressPage(first);
            out.writeNumber(compressed.size());
            out.writeBytes(compressed.reserve(0), 0, compressed.size());
        }
    }

    private void compressPage(int first) {
        staged.setSize(0);
        copyRows(first, Math.min(text.count(), first + Lz4Text.PAGE_ROWS), staged);
        int room = COMPRESSOR.maxCompressedLength(staged.size());
        compressed.setSize(0);
        compressed.setSize(COMPRESSOR.compress(staged.reserve(0), 0, staged.size(), compressed.reserve(room), 0, room));
    }

    private void copyRows(int from, int to, ByteWriter out) {
        for (int row = from; row < to; row++) {
            out.writeBytes(text.data(), text.start(row), text.length(row));
        }
    }

    private void writePlainOffsets(ByteWriter out) {
        numbers[0] = 0;
        for (int row = 0; row < text.count(); row++) {
            numbers[row + 1] = numbers[row] + text.length(row);
        }
        longs.writeOffsets(numbers, text.count() + 1, out);
    }
}
