package dev.silt.engine.codec;

import java.util.List;

/** Codes strings with the symbols of one {@link SymbolTable}, taking the longest match at each step. */
final class SymbolEncoder {
    /** Up to eight bytes, the first one lowest. */
    record Symbol(long word, int length) {}

    private static final int CODES = SymbolTable.CODES;
    private static final int BUCKET_BITS = 12;

    private final Symbol[] symbols = new Symbol[CODES];
    private int count;

    // A match is a code and, above its eight bits, a length; or 0 for none.
    private final short[] singleMatches = new short[CODES];
    private final short[] shortMatches = new short[CODES * CODES];
    // One symbol of three bytes or more per bucket, found by its first three.
    private final short[] longMatches = new short[1 << BUCKET_BITS];
    private final long[] longWords = new long[1 << BUCKET_BITS];

    /** Takes every byte of the alphabet, and then as many of the longer candidates as fit, in their order. */
    SymbolEncoder(boolean[] alphabet, List<Symbol> candidates) {
        for (int value = 0; value < CODES; value++) {
            if (alphabet[value]) {
                singleMatches[value] = add(new Symbol(value, 1));
            }
        }
        for (int second = 0; second < count; second++) {
            System.arraycopy(singleMatches, 0, shortMatches, (int) symbols[second].word() << 8, CODES);
        }
        for (int i = 0; i < candidates.size() && count < CODES; i++) {
            Symbol symbol = candidates.get(i);
            int bucket = bucket(symbol.word());
            if (symbol.length() == 2) {
                shortMatches[(int) symbol.word()] = add(symbol);
            } else if (longMatches[bucket] == 0) {
                longMatches[bucket] = add(symbol);
                longWords[bucket] = symbol.word();
            }
        }
    }

    Symbol symbol(int code) {
        return symbols[code];
    }

    /** Whether this can code any text of these bytes. */
    boolean covers(boolean[] alphabet) {
        for (int value = 0; value < CODES; value++) {
            if (alphabet[value] && singleMatches[value] == 0) {
                return false;
            }
        }
        return true;
    }

    void writeTable(ByteWriter out) {
        out.writeNumber(count);
        for (int code = 0; code < count; code++) {
            out.writeByte(symbols[code].length());
            out.writeLong(symbols[code].word());
            out.setSize(out.size() - Long.BYTES + symbols[code].length());
        }
    }

    /** Appends the codes of a string that this {@link #covers}. */
    void encode(byte[] data, int start, int length, ByteWriter out) {
        byte[] codes = out.reserve(length);
        int size = out.size();
        for (int position = start, end = start + length; position < end; ) {
            int match = match(Words.getLong(data, position), end - position);
            codes[size++] = (byte) match;
            position += match >>> 8;
        }
        out.setSize(size);
    }

    private int match(long word, int left) {
        int bucket = bucket(word);
        int longMatch = longMatches[bucket];
        int length = longMatch >>> 8;
        int shortMatch = left == 1 ? singleMatches[(int) word & 0xFF] : shortMatches[(int) word & 0xFFFF];
        // Arithmetic, since whether the long symbol matches cannot be predicted. An empty bucket has length 0.
        long difference = (word ^ longWords[bucket]) << (-8 * length);
        int miss = (int) ((difference | -difference) >> 63) | (left - length) >> 31 | (length - 1) >> 31;
        return longMatch ^ ((longMatch ^ shortMatch) & miss);
    }

    private static int bucket(long word) {
        return (((int) word << 8) * 0x9E3779B1) >>> (Integer.SIZE - BUCKET_BITS);
    }

    private short add(Symbol symbol) {
        symbols[count] = symbol;
        return (short) (symbol.length() << 8 | count++);
    }
}
