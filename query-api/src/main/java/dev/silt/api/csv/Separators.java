package dev.silt.api.csv;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds delimiters, quotes and line breaks, eight bytes at a time. Most fields are shorter than a vector register, which would gain nothing. */
final class Separators {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private Separators() {}

    /** The first index of {@code wanted} from {@code from} on, or {@code to}. */
    static int find(byte[] data, int from, int to, byte wanted) {
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long found = matches((long) WORDS.get(data, at), wanted);
            if (found != 0) {
                return at + (Long.numberOfTrailingZeros(found) >>> 3);
            }
        }
        while (at < to && data[at] != wanted) {
            at++;
        }
        return at;
    }

    /** The first index of the delimiter or a line break from {@code from} on, or {@code to}. */
    static int findFieldEnd(byte[] data, int from, int to, byte delimiter) {
        int at = from;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = (long) WORDS.get(data, at);
            long found = matches(word, delimiter) | matches(word, (byte) '\n') | matches(word, (byte) '\r');
            if (found != 0) {
                return at + (Long.numberOfTrailingZeros(found) >>> 3);
            }
        }
        while (at < to && data[at] != delimiter && !isLineBreak(data[at])) {
            at++;
        }
        return at;
    }

    static boolean isLineBreak(byte value) {
        return value == '\n' || value == '\r';
    }

    /** The lowest set bit marks the first match. Higher ones may be false, because of the borrow. */
    private static long matches(long word, byte wanted) {
        long difference = word ^ (wanted * LOW_BITS);
        return (difference - LOW_BITS) & ~difference & HIGH_BITS;
    }
}
