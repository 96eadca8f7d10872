package dev.silt.engine.simd;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorSpecies;

/** Finds a run of bytes by looking first for its two ends. */
public final class ByteSearch {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    // The needle by words, and the bits of each that must match: all but the case bits of letters, if case is ignored.
    private final long[] words;
    private final long[] significant;
    private final byte[] needle;
    private final boolean ignoreCase;
    private final boolean simd;

    /** With {@code ignoreCase}, the needle's ASCII letters must be in lower case. */
    public ByteSearch(byte[] needle, boolean ignoreCase, boolean simd) {
        this.needle = needle;
        this.ignoreCase = ignoreCase;
        this.simd = simd;
        words = new long[Math.ceilDiv(needle.length, Long.BYTES)];
        significant = new long[words.length];
        for (int i = 0; i < needle.length; i++) {
            boolean eitherCase = ignoreCase && needle[i] >= 'a' && needle[i] <= 'z';
            words[i / Long.BYTES] |= (needle[i] & 0xFFL) << (i % Long.BYTES * Byte.SIZE);
            significant[i / Long.BYTES] |= (eitherCase ? 0xDFL : 0xFFL) << (i % Long.BYTES * Byte.SIZE);
        }
    }

    public static byte toLower(byte value) {
        return value >= 'A' && value <= 'Z' ? (byte) (value | 0x20) : value;
    }

    public int length() {
        return needle.length;
    }

    /** Where it first lies wholly within the range, or -1. The array must extend 64 bytes past {@code to}. */
    public int indexIn(byte[] data, int from, int to) {
        if (needle.length == 0) {
            return from;
        }
        int fold = ignoreCase ? 0x20 : 0;
        byte first = (byte) (needle[0] | fold);
        byte last = (byte) (needle[needle.length - 1] | fold);
        int gap = needle.length - 1;
        for (int at = from; at < to - gap; at++) {
            at = simd
                    ? Lanes.nextCandidate(data, at, to - gap, first, last, gap, (byte) fold)
                    : nextCandidate(data, at, to - gap, first, last, gap, fold);
            if (at < to - gap && isAt(data, at)) {
                return at;
            }
        }
        return -1;
    }

    public boolean isAt(byte[] data, int at) {
        for (int i = 0; i < words.length; i++) {
            if ((((long) WORDS.get(data, at + i * Long.BYTES) ^ words[i]) & significant[i]) != 0) {
                return false;
            }
        }
        return true;
    }

    private static int nextCandidate(byte[] data, int from, int to, byte first, byte last, int gap, int fold) {
        for (int at = from; at < to; at++) {
            if ((((data[at] | fold) ^ first) | ((data[at + gap] | fold) ^ last)) == 0) {
                return at;
            }
        }
        return to;
    }

    /** Apart, so that the Vector API is loaded only when it is used. */
    private static final class Lanes {
        private static final VectorSpecies<Byte> BYTES =
                ByteVector.SPECIES_PREFERRED.length() > 64 ? ByteVector.SPECIES_512 : ByteVector.SPECIES_PREFERRED;

        static int nextCandidate(byte[] data, int from, int to, byte first, byte last, int gap, byte fold) {
            for (int at = from; at < to; at += BYTES.length()) {
                long hits =
                        ByteVector.fromArray(BYTES, data, at).or(fold).eq(first).toLong()
                                & ByteVector.fromArray(BYTES, data, at + gap)
                                        .or(fold)
                                        .eq(last)
                                        .toLong();
                if (hits != 0) {
                    return at + Long.numberOfTrailingZeros(hits);
                }
            }
            return to;
        }
    }
}
