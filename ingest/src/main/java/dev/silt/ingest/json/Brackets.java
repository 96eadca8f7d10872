package dev.silt.ingest.json;

import dev.silt.engine.simd.Simd;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorSpecies;

/** Finds where an object or array ends, from its brackets, quotes and backslashes alone. */
final class Brackets {
    private Brackets() {}

    /** The position after the bracket that closes the one at {@code from}, or -1 if none does before {@code to}. */
    static int end(byte[] data, int from, int to, boolean simd) {
        int depth = 0;
        // All ones inside a string, and a one if the next byte is escaped.
        long inString = 0;
        long escapedFirst = 0;
        long[] masks = new long[3];
        for (int at = from; at < to; at += Long.SIZE) {
            if (simd && Simd.ENABLED && at + Long.SIZE <= data.length) {
                Lanes.classify(data, at, masks);
            } else {
                classify(data, at, Math.min(Long.SIZE, to - at), masks);
            }
            long escaped = escapedFirst;
            escapedFirst = 0;
            for (long backslashes = masks[0] & ~escaped; backslashes != 0; backslashes &= ~escaped) {
                long backslash = Long.lowestOneBit(backslashes);
                backslashes ^= backslash;
                escaped |= backslash << 1;
                escapedFirst = backslash >>> 63;
            }
            inString = runningParity(masks[1] & ~escaped) ^ (inString >> 63);
            for (long brackets = masks[2] & ~inString; brackets != 0; brackets &= brackets - 1) {
                int position = at + Long.numberOfTrailingZeros(brackets);
                depth += (data[position] | 0x20) == '{' ? 1 : -1;
                if (depth == 0) {
                    return position < to ? position + 1 : -1;
                }
            }
        }
        return -1;
    }

    /** Sets a bit per byte in the masks of backslashes, of quotes and of brackets. */
    private static void classify(byte[] data, int from, int count, long[] masks) {
        masks[0] = 0;
        masks[1] = 0;
        masks[2] = 0;
        for (int i = 0; i < count; i++) {
            switch (data[from + i]) {
                case '\\' -> masks[0] |= 1L << i;
                case '"' -> masks[1] |= 1L << i;
                case '{', '}', '[', ']' -> masks[2] |= 1L << i;
                default -> {}
            }
        }
    }

    private static long runningParity(long bits) {
        long parity = bits;
        for (int shift = 1; shift < Long.SIZE; shift *= 2) {
            parity ^= parity << shift;
        }
        return parity;
    }

    /** Apart, so that it is loaded only with the Vector API. */
    private static final class Lanes {
        private static final VectorSpecies<Byte> BYTES =
                ByteVector.SPECIES_PREFERRED.length() > 64 ? ByteVector.SPECIES_512 : ByteVector.SPECIES_PREFERRED;

        static void classify(byte[] data, int from, long[] masks) {
            long backslashes = 0;
            long quotes = 0;
            long brackets = 0;
            for (int i = 0; i < Long.SIZE; i += BYTES.length()) {
                ByteVector bytes = ByteVector.fromArray(BYTES, data, from + i);
                // Square brackets differ from braces in this bit alone.
                ByteVector folded = bytes.or((byte) 0x20);
                backslashes |= bytes.eq((byte) '\\').toLong() << i;
                quotes |= bytes.eq((byte) '"').toLong() << i;
                brackets |=
                        (folded.eq((byte) '{').toLong() | folded.eq((byte) '}').toLong()) << i;
            }
            masks[0] = backslashes;
            masks[1] = quotes;
            masks[2] = brackets;
        }
    }
}
