package dev.silt.engine.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Learns a {@link SymbolTable} for one block, and codes strings with it. Each round codes a sample with the symbols so
 * far, and keeps those symbols and pairs of neighbours that cover the most bytes.
 */
final class SymbolEncoder {
    private static final int CODES = SymbolTable.CODES;
    private static final int ROUNDS = 5;
    private static final int SAMPLE_BYTES = 24 * 1024;
    private static final int SAMPLE_BYTES_PER_ROW = 512;
    private static final int MIN_USES = 3;
    private static final int BUCKET_BITS = 12;

    private record Symbol(long word, int length) {}

    private final long[] words = new long[CODES];
    private final int[] lengths = new int[CODES];
    private int singleCount;
    private int count;

    // A match is a code and, above its eight bits, a length.
    private final short[] singleMatches = new short[CODES];
    private final short[] shortMatches = new short[CODES * CODES];
    // One symbol of three bytes or more per bucket, found by its first three.
    private final short[] longMatches = new short[1 << BUCKET_BITS];
    private final long[] longWords = new long[1 << BUCKET_BITS];

    private final char[] pairUses = new char[CODES * CODES];
    private final int[] frequentPairs = new int[SAMPLE_BYTES + SAMPLE_BYTES_PER_ROW];

    /** Learns the symbols of rows that are not all empty, and returns the expected size over the plain size. */
    double train(TextRows text) {
        takeSingleBytes(text);
        index(List.of());
        for (int round = 1; round <= ROUNDS; round++) {
            Map<Symbol, Integer> gains = new HashMap<>();
            sample(text, SAMPLE_BYTES * round / ROUNDS, round, gains);
            List<Map.Entry<Symbol, Integer>> ranked = new ArrayList<>(gains.entrySet());
            ranked.sort(Comparator.comparingInt((Map.Entry<Symbol, Integer> entry) -> -entry.getValue())
                    .thenComparingLong(entry -> entry.getKey().word())
                    .thenComparingInt(entry -> entry.getKey().length()));
            index(ranked.stream().map(Map.Entry::getKey).toList());
        }
        return sample(text, SAMPLE_BYTES / 8, 0, new HashMap<>());
    }

    void writeTable(ByteWriter out) {
        out.writeNumber(count);
        for (int code = 0; code < count; code++) {
            out.writeByte(lengths[code]);
            out.writeLong(words[code]);
            out.setSize(out.size() - Long.BYTES + lengths[code]);
        }
    }

    /** Appends the codes of a string of the trained rows. */
    void encode(byte[] data, int start, int length, ByteWriter out) {
        byte[] codes = out.reserve(length);
        int size = out.size();
        for (int position = start, end = start + length; position < end; ) {
            int match = match(data, position, end - position);
            codes[size++] = (byte) match;
            position += match >>> 8;
        }
        out.setSize(size);
    }

    private int match(byte[] data, int position, int left) {
        long word = Words.getLong(data, position);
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
        return ((int) word << 8) * 0x9E3779B1 >>> (Integer.SIZE - BUCKET_BITS);
    }

    private void takeSingleBytes(TextRows text) {
        boolean[] seen = new boolean[CODES];
        byte[] data = text.data();
        for (int row = 0; row < text.count(); ) {
            // Rows mostly lie end to end, and one long loop is faster than many short ones.
            int start = text.start(row);
            int end = start;
            for (; row < text.count() && text.start(row) == end; row++) {
                end += text.length(row);
            }
            for (int i = start; i < end; i++) {
                seen[data[i] & 0xFF] = true;
            }
        }
        count = 0;
        for (int value = 0; value < CODES; value++) {
            if (seen[value]) {
                singleMatches[value] = add(value, 1);
            }
        }
        singleCount = count;
    }

    private void index(List<Symbol> ranked) {
        count = singleCount;
        for (int second = 0; second < singleCount; second++) {
            System.arraycopy(singleMatches, 0, shortMatches, (int) words[second] << 8, CODES);
        }
        Arrays.fill(longMatches, (short) 0);
        for (int i = 0; i < ranked.size() && count < CODES; i++) {
            Symbol symbol = ranked.get(i);
            int bucket = bucket(symbol.word());
            if (symbol.length() == 2) {
                shortMatches[(int) symbol.word()] = add(symbol.word(), 2);
            } else if (longMatches[bucket] == 0) {
                longMatches[bucket] = add(symbol.word(), symbol.length());
                longWords[bucket] = symbol.word();
            }
        }
    }

    private short add(long word, int length) {
        words[count] = word;
        lengths[count] = length;
        return (short) (length << 8 | count++);
    }

    /** Codes some rows, adds up what each candidate would cover, and returns the codes per byte. */
    private double sample(TextRows text, int budget, int seed, Map<Symbol, Integer> gains) {
        int[] uses = new int[CODES];
        Arrays.fill(pairUses, (char) 0);
        int pairCount = 0;
        int sampled = 0;
        int codes = 0;
        for (int draw = 0; draw < text.count() && sampled < budget; draw++) {
            int row = (int) ((Words.hash((long) seed << 32 | draw) >>> 1) % text.count());
            int length = Math.min(text.length(row), SAMPLE_BYTES_PER_ROW);
            sampled += length;
            int previous = -1;
            for (int position = text.start(row), end = position + length; position < end; codes++) {
                int match = match(text.data(), position, end - position);
                int code = match & 0xFF;
                uses[code]++;
                if (previous >= 0 && ++pairUses[previous << 8 | code] == MIN_USES) {
                    frequentPairs[pairCount++] = previous << 8 | code;
                }
                previous = code;
                position += match >>> 8;
            }
        }
        for (int code = singleCount; code < count; code++) {
            if (uses[code] > 0) {
                gains.merge(new Symbol(words[code], lengths[code]), uses[code] * lengths[code], Integer::sum);
            }
        }
        for (int i = 0; i < pairCount; i++) {
            int first = frequentPairs[i] >>> 8;
            int second = frequentPairs[i] & 0xFF;
            if (lengths[first] < Long.BYTES) {
                int length = Math.min(Long.BYTES, lengths[first] + lengths[second]);
                Symbol joined = new Symbol(words[first] | words[second] << 8 * lengths[first], length);
                gains.merge(joined, pairUses[frequentPairs[i]] * length, Integer::sum);
            }
        }
        return sampled == 0 ? 1 : (double) codes / sampled;
    }
}
