package dev.silt.engine.codec;

/** How often each byte occurs in a sample of text. */
final class ByteMix {
    /** Two samples of 6 KB from random bytes, the noisiest case, have about 0.88 in common. */
    private static final double MIN_COMMON_SHARE = 0.8;

    private final int[] counts = new int[1 << Byte.SIZE];
    private int total;

    void add(byte[] data, int start, int length) {
        for (int i = start; i < start + length; i++) {
            counts[data[i] & 0xFF]++;
        }
        total += length;
    }

    int total() {
        return total;
    }

    boolean resembles(ByteMix other) {
        long common = 0;
        for (int value = 0; value < counts.length; value++) {
            common += Math.min((long) counts[value] * other.total, (long) other.counts[value] * total);
        }
        return (double) common >= MIN_COMMON_SHARE * total * other.total;
    }
}
