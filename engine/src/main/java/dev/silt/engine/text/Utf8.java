package dev.silt.engine.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Walks UTF-8 text by characters. Ranges run from {@code from} up to {@code to}. */
public final class Utf8 {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long HIGH_BITS = 0x8080808080808080L;

    private Utf8() {}

    public static boolean isContinuation(byte value) {
        return value < -64;
    }

    public static int countCharacters(byte[] data, int from, int to) {
        int characters = 0;
        for (int at = from; at < to; at++) {
            characters += isContinuation(data[at]) ? 0 : 1;
        }
        return characters;
    }

    /** Where the text is after some characters, or {@code to} if it has fewer. */
    public static int skip(byte[] data, int from, int to, long characters) {
        if (characters >= to - from) {
            return to;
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
        while (at <= end - Long.BYTES && ((long) WORDS.get(data, at) & HIGH_BITS) == 0) {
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
