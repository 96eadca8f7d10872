package dev.silt.engine.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Walks UTF-8 text by characters. Ranges run from {@code from} up to {@code to}. */
public final class Utf8 {

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101_0101_0101_0101L;
    private static final long HIGH_BITS = 0x8080_8080_8080_8080L;

    private Utf8() {}

    /** The eight bytes at a position, with the first in the lowest place. */
    public static long word(byte[] data, int at) {
        return (long) WORDS.get(data, at);
    }

    /** Where a byte first occurs, or {@code to}. */
    public static int indexOf(byte[] data, int from, int to, byte wanted) {
        int at = from;
        for (; at < to && at <= data.length - Long.BYTES; at += Long.BYTES) {
            long difference = word(data, at) ^ ((wanted & 0xFF) * ONES);
            long zeros = (difference - ONES) & ~difference & HIGH_BITS;
            if (zeros != 0) {
                return Math.min(to, at + Long.numberOfTrailingZeros(zeros) / Byte.SIZE);
            }
        }
        while (at < to && data[at] != wanted) {
            at++;
        }
        return Math.min(at, to);
    }

    /** Gives the other case to the 26 ASCII letters from {@code firstLetter}, in a buffer that is a whole number of words. */
    public static void swapCase(byte[] data, int length, char firstLetter) {
        for (int at = 0; at < length; at += Long.BYTES) {
            long word = word(data, at);
            long low = word & ~HIGH_BITS;
            long letters =
                    (low + (0x80 - firstLetter) * ONES) & ~(low + (0x80 - 26 - firstLetter) * ONES) & ~word & HIGH_BITS;
            WORDS.set(data, at, word ^ (letters >>> 2));
        }
    }

    public static boolean isContinuation(byte value) {
        return value < -64;
    }

    public static int countCharacters(byte[] data, int from, int to) {
        int characters = 0;
        int at = from;
        for (; at < to && at <= data.length - Long.BYTES; at += Long.BYTES) {
            long word = word(data, at);
            long inRange = HIGH_BITS >>> (Byte.SIZE * Math.max(0, at + Long.BYTES - to));
            characters += Long.bitCount((~word | word << 1) & inRange);
        }
        for (; at < to; at++) {
            characters += isContinuation(data[at]) ? 0 : 1;
        }
        return characters;
    }

    /** Where the text is after some characters, or {@code to} if it has fewer. */
    public static int skip(byte[] data, int from, int to, long characters) {
        if (characters >= to - from) {
            return to;
        }
        if (characters >= 0
                && characters < Long.BYTES
                && from <= data.length - Long.BYTES
                && (word(data, from) & HIGH_BITS) == 0) {
            return from + (int) characters;
        }
        int at = from;
        for (long skipped = 0; skipped < characters && at < to; skipped++) {
            at++;
            while (at < to && isContinuation(data[at])) {
                at++;
            }
        }
        return at;
    }

    /** Whether the bytes are well formed: no overlong form, no surrogate and nothing above U+10FFFF. */
    public static boolean isValid(byte[] data, int offset, int length) {
        int end = offset + length;
        int at = offset;
        while (at <= end - Long.BYTES && (word(data, at) & HIGH_BITS) == 0) {
            at += Long.BYTES;
        }
        while (at < end) {
            int lead = data[at++] & 0xFF;
            if (lead < 0x80) {
                continue;
            }
            int following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
            if (lead < 0xC2 || lead > 0xF4 || at + following > end) {
                return false;
            }
            int second = data[at] & 0xFF;
            if (second < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)
                    || second > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)) {
                return false;
            }
            for (int i = 0; i < following; i++) {
                if (!isContinuation(data[at++])) {
                    return false;
                }
            }
        }
        return true;
    }
}
