package dev.silt.engine.codec;

import dev.silt.engine.codec.SymbolEncoder.Symbol;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds symbols for a block. Each round codes a sample with the symbols so far, and keeps those symbols and pairs of
 * neighbours that cover the most bytes. Learning costs as much as coding the block, so recent results are tried first.
 */
final class SymbolLearner {
    /**
     * @param ratio the expected size over the plain size
     * @param mix the bytes of the text that it was learnt on
     */
    record Result(SymbolEncoder encoder, double ratio, ByteMix mix) {}

    private static final int CODES = SymbolTable.CODES;
    private static final int ROUNDS = 6;
    private static final int SAMPLE_BYTES = 24 * 1024;
    private static final int TRIAL_BYTES = 6 * 1024;
    private static final int SAMPLE_BYTES_PER_ROW = 512;
    private static final int MIN_USES = 3;
    private static final int REMEMBERED = 8;

    /** Text that codes much better or worse than before is other text, which deserves symbols of its own. */
    private static final double MAX_DRIFT = 0.05;

    private static final Comparator<Map.Entry<Symbol, Integer>> BY_GAIN = Comparator.comparingInt(
                    (Map.Entry<Symbol, Integer> entry) -> -entry.getValue())
            .thenComparingLong(entry -> entry.getKey().word())
            .thenComparingInt(entry -> entry.getKey().length());

    private final List<Result> recent = new ArrayList<>();
    private final ByteWriter codes = new ByteWriter();
    private final char[] pairUses = new char[CODES * CODES];

    Result learn(TextRows text) {
        boolean[] alphabet = alphabetOf(text);
        ByteMix mix = mixOf(text);
        for (int i = 0; i < recent.size(); i++) {
            Result known = recent.get(i);
            // The ratio alone does not tell: symbols for random bytes code any text equally badly.
            if (known.mix().resembles(mix)
                    && known.encoder().covers(alphabet)
                    && Math.abs(trial(known.encoder(), text) / known.ratio() - 1) <= MAX_DRIFT) {
                recent.addFirst(recent.remove(i));
                return known;
            }
        }
        SymbolEncoder encoder = new SymbolEncoder(alphabet, List.of());
        for (int round = 1; round <= ROUNDS; round++) {
            encoder = new SymbolEncoder(alphabet, rankCandidates(encoder, text, round));
        }
        if (recent.size() == REMEMBERED) {
            recent.removeLast();
        }
        recent.addFirst(new Result(encoder, trial(encoder, text), mix));
        return recent.getFirst();
    }

    private static boolean[] alphabetOf(TextRows text) {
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
        return seen;
    }

    private static ByteMix mixOf(TextRows text) {
        ByteMix mix = new ByteMix();
        for (int draw = 0; draw < text.count() && mix.total() < TRIAL_BYTES; draw++) {
            int row = randomRow(text, draw);
            mix.add(text.data(), text.start(row), Math.min(text.length(row), SAMPLE_BYTES_PER_ROW));
        }
        return mix;
    }

    private double trial(SymbolEncoder encoder, TextRows text) {
        long plainBytes = 0;
        long codeBytes = 0;
        for (int draw = 0; draw < text.count() && plainBytes < TRIAL_BYTES; draw++) {
            plainBytes += codeRandomRow(encoder, text, draw);
            codeBytes += codes.size();
        }
        return plainBytes == 0 ? 1 : (double) codeBytes / plainBytes;
    }

    private List<Symbol> rankCandidates(SymbolEncoder encoder, TextRows text, int round) {
        int[] uses = new int[CODES];
        Arrays.fill(pairUses, (char) 0);
        List<Integer> frequentPairs = new ArrayList<>();
        for (int draw = 0, sampled = 0; draw < text.count() && sampled < SAMPLE_BYTES * round / ROUNDS; draw++) {
            sampled += codeRandomRow(encoder, text, round * Block.MAX_ROWS + draw);
            byte[] row = codes.reserve(0);
            for (int i = 0; i < codes.size(); i++) {
                uses[row[i] & 0xFF]++;
                if (i > 0 && ++pairUses[Words.getUnsignedShort(row, i - 1)] == MIN_USES) {
                    frequentPairs.add(Words.getUnsignedShort(row, i - 1));
                }
            }
        }
        Map<Symbol, Integer> gains = new HashMap<>();
        for (int code = 0; code < CODES; code++) {
            if (uses[code] > 0 && encoder.symbol(code).length() > 1) {
                gains.put(
                        encoder.symbol(code), uses[code] * encoder.symbol(code).length());
            }
        }
        for (int pair : frequentPairs) {
            Symbol first = encoder.symbol(pair & 0xFF);
            Symbol second = encoder.symbol(pair >>> 8);
            if (first.length() < Long.BYTES) {
                Symbol joined = new Symbol(
                        first.word() | (second.word() << (8 * first.length())),
                        Math.min(Long.BYTES, first.length() + second.length()));
                gains.merge(joined, pairUses[pair] * joined.length(), Integer::sum);
            }
        }
        return gains.entrySet().stream().sorted(BY_GAIN).map(Map.Entry::getKey).toList();
    }

    /** Leaves the codes of the start of a row in {@link #codes}, and returns how many bytes they stand for. */
    private int codeRandomRow(SymbolEncoder encoder, TextRows text, int seed) {
        int row = randomRow(text, seed);
        int length = Math.min(text.length(row), SAMPLE_BYTES_PER_ROW);
        codes.setSize(0);
        encoder.encode(text.data(), text.start(row), length, codes);
        return length;
    }

    private static int randomRow(TextRows text, int seed) {
        return (int) ((Words.hash(seed) >>> 1) % text.count());
    }
}
