package dev.silt.engine.codec;

import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** The values of a {@link Block}, which deals with NULLs and checks arguments. Each kind documents its format. */
sealed interface BlockValues
        permits NoValues, Int64Values, Float64Values, Int128Values, DictionaryText, FlatText, Lz4Text {
    int NONE = 0;
    int INT64 = 1;
    int FLOAT64 = 2;
    int INT128 = 3;
    int DICTIONARY_TEXT = 4;
    int PLAIN_TEXT = 5;
    int SYMBOL_TEXT = 6;
    int LZ4_TEXT = 7;

    static BlockValues read(int kind, ByteReader in, int rowCount) {
        return switch (kind) {
            case NONE -> new NoValues();
            case INT64 -> new Int64Values(in, rowCount);
            case FLOAT64 -> new Float64Values(in, rowCount);
            case INT128 -> new Int128Values(in, rowCount);
            case DICTIONARY_TEXT -> new DictionaryText(in, rowCount);
            case PLAIN_TEXT -> new FlatText(in, rowCount, null);
            case SYMBOL_TEXT -> new FlatText(in, rowCount, SymbolTable.read(in));
            case LZ4_TEXT -> new Lz4Text(in, rowCount);
            default -> throw ByteReader.corrupt("its kind is unknown");
        };
    }

    Codec codec();

    /** Fills a vector that was just reset, and returns true only if all its rows are equal. */
    boolean decode(int from, Selection rows, ValueVector out);

    void appendRows(int[] rows, int from, int to, int base, ValueVector out);

    /** In a sorted range that is not empty, the first row above the key if {@code upper}, else at or above it. */
    int search(int from, int to, ValueVector key, int keyRow, boolean upper);

    /** Memory held beside the encoded bytes. */
    default long extraBytes() {
        return 0;
    }
}
