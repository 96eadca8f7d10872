package dev.silt.engine.codec;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Arrays;

/** A growing buffer for one block. */
final class ByteWriter {
    private static final int MAX_BYTES = Integer.MAX_VALUE - 2 * Block.PADDING;

    private byte[] bytes = new byte[1024];
    private int size;

    int size() {
        return size;
    }

    /** Drops what was written, or takes in what was written in place. */
    void setSize(int size) {
        this.size = size;
    }

    /** Returns the array, with room for {@code more} bytes and a word after them. */
    byte[] reserve(long more) {
        long needed = size + more + Long.BYTES;
        if (needed > bytes.length) {
            if (needed > MAX_BYTES) {
                throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "a block of one column takes more than 2 GB");
            }
            bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, Math.max(needed, 2L * bytes.length)));
        }
        return bytes;
    }

    void writeByte(int value) {
        reserve(1)[size++] = (byte) value;
    }

    void writeShort(int value) {
        writeByte(value);
        writeByte(value >>> 8);
    }

    void writeLong(long value) {
        Words.putLong(reserve(Long.BYTES), size, value);
        size += Long.BYTES;
    }

    /** Writes a zigzag varint. */
    void writeNumber(long value) {
        long rest = value << 1 ^ value >> 63;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            writeByte((int) rest | 0x80);
        }
        writeByte((int) rest);
    }

    void writeBytes(byte[] source, int offset, int length) {
        System.arraycopy(source, offset, reserve(length), size, length);
        size += length;
    }

    byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }
}
