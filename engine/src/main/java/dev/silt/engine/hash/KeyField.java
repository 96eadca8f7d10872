package dev.silt.engine.hash;

/**
 * Where a part of a key lies in the packed words: as its distance from {@code base}, in {@code bits} bits. A field of
 * no bits holds just the base.
 */
record KeyField(long base, int bits, int word, int shift) {
    static final KeyField ZERO = new KeyField(0, 0, 0, 0);

    /** The narrowest field for a range, with {@code spareBits} more, spent evenly on both sides. */
    static KeyField covering(long least, long greatest, int spareBits) {
        long span = greatest - least;
        int bits = Long.SIZE - Long.numberOfLeadingZeros(span) + spareBits;
        if (bits >= Long.SIZE - 1) {
            return new KeyField(0, Long.SIZE, 0, 0);
        }
        long slack = (1L << bits) - 1 - span;
        return new KeyField(least - slack / 2, bits, 0, 0);
    }

    KeyField at(int newWord, int newShift) {
        return new KeyField(base, bits, newWord, newShift);
    }

    long mask() {
        return bits == Long.SIZE ? -1L : (1L << bits) - 1;
    }

    long read(long packedWord) {
        return ((packedWord >>> shift) & mask()) + base;
    }
}
