package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.type.Int128Math;
import java.util.Arrays;

/** A growing run of UTF-8 bytes, meant to be cleared and used again. */
public final class TextBuffer {
    private byte[] data = new byte[64];
    private int length;

    public byte[] data() {
        return data;
    }

    public int length() {
        return length;
    }

    public void clear() {
        length = 0;
    }

    public void truncate(int newLength) {
        length = newLength;
    }

    /** Adds {@code bytes} undefined bytes, and returns where they start. It may replace {@link #data}. */
    public int extend(int bytes) {
        int start = length;
        if (bytes > data.length - start) {
            data = Arrays.copyOf(data, Math.max(Math.addExact(start, bytes), data.length * 2));
        }
        length += bytes;
        return start;
    }

    /** Appends an ASCII character. */
    public TextBuffer append(char character) {
        return appendByte(character);
    }

    public TextBuffer appendByte(int value) {
        int at = extend(1);
        data[at] = (byte) value;
        return this;
    }

    public TextBuffer append(byte[] source, int offset, int count) {
        int at = extend(count);
        System.arraycopy(source, offset, data, at, count);
        return this;
    }

    public TextBuffer append(String text) {
        int start = extend(text.length());
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            if (character >= 0x80) {
                length = start;
                byte[] encoded = text.getBytes(UTF_8);
                return append(encoded, 0, encoded.length);
            }
            data[start + i] = (byte) character;
        }
        return this;
    }

    public TextBuffer appendLong(long value) {
        return appendPadded(value, 1);
    }

    /** Appends a number with leading zeros up to {@code minimumDigits}, after any minus sign. */
    public TextBuffer appendPadded(long value, int minimumDigits) {
        if (value < 0) {
            append('-');
        }
        // Only the negative range holds every magnitude.
        long rest = value < 0 ? value : -value;
        int digits = minimumDigits;
        while (digits < 19 && rest <= -Int128Math.powerOfTen(digits)) {
            digits++;
        }
        int start = extend(digits);
        for (int at = start + digits - 1; at >= start; at--) {
            long quotient = rest / 10;
            data[at] = (byte) ('0' + quotient * 10 - rest);
            rest = quotient;
        }
        return this;
    }

    /** Appends the lowest {@code digits} hexadecimal digits. */
    public TextBuffer appendHex(long value, int digits) {
        for (int shift = 4 * (digits - 1); shift >= 0; shift -= 4) {
            append(Character.forDigit((int) (value >>> shift) & 15, 16));
        }
        return this;
    }

    @Override
    public String toString() {
        return new String(data, 0, length, UTF_8);
    }
}
