package dev.silt.engine.simd;

import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;

/** Lists the positions of a mask's set bits. */
public final class SetBits {
    /** The table gives eight positions at a time. */
    private static final int MIN_LANES = 8;

    private static final int MIN_BITS_PER_WORD = 3;

    private SetBits() {}

    /** Writes the positions in rising order. The target needs room for 64 more than the {@code count} that there are. */
    public static void list(long[] mask, int words, int count, int[] target, boolean simd) {
        if (simd && count >= MIN_BITS_PER_WORD * words && Lanes.INTS.length() >= MIN_LANES) {
            if (Lanes.INTS.length() > Byte.SIZE) {
                Lanes.compress(mask, words, target);
            } else {
                Lanes.lookUp(mask, words, target);
            }
            return;
        }
        int next = 0;
        for (int word = 0; word < words; word++) {
            for (long bits = mask[word]; bits != 0; bits &= bits - 1) {
                target[next++] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
            }
        }
    }

    /** Apart, so that it is loaded only where the Vector API is present. */
    private static final class Lanes {
        static final VectorSpecies<Integer> INTS = IntVector.SPECIES_PREFERRED;
        static final IntVector POSITIONS = IntVector.zero(INTS).addIndex(1);
        static final int[] POSITIONS_IN_BYTE = positionsInByte();

        static void compress(long[] mask, int words, int[] target) {
            long laneBits = -1L >>> -INTS.length();
            int next = 0;
            for (int first = 0; first < words * Long.SIZE; first += INTS.length()) {
                long bits = (mask[first >>> 6] >>> first) & laneBits;
                POSITIONS.add(first).compress(VectorMask.fromLong(INTS, bits)).intoArray(target, next);
                next += Long.bitCount(bits);
            }
        }

        /** AVX2 has no instruction that packs lanes together, and a table beats the JVM's substitute. */
        static void lookUp(long[] mask, int words, int[] target) {
            int next = 0;
            for (int word = 0; word < words; word++) {
                long bits = mask[word];
                for (int first = 0; first < Long.SIZE; first += Byte.SIZE) {
                    int pattern = (int) (bits >>> first) & 0xFF;
                    IntVector.fromArray(IntVector.SPECIES_256, POSITIONS_IN_BYTE, pattern * Byte.SIZE)
                            .add(word * Long.SIZE + first)
                            .intoArray(target, next);
                    next += Integer.bitCount(pattern);
                }
            }
        }

        private static int[] positionsInByte() {
            int[] table = new int[256 * Byte.SIZE];
            for (int pattern = 0; pattern < 256; pattern++) {
                int next = pattern * Byte.SIZE;
                for (int bits = pattern; bits != 0; bits &= bits - 1) {
                    table[next++] = Integer.numberOfTrailingZeros(bits);
                }
            }
            return table;
        }
    }
}
