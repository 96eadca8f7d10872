package dev.silt.engine.codec;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** Walks a block's headers, and never past its end. */
final class ByteReader {
    private final byte[] bytes;
    private final int end;
    private int position;

    ByteReader(byte[] bytes, int end) {
        this.bytes = bytes;
        this.end = end;
    }

    static SiltException corrupt(String problem) {
        return new SiltException(ErrorCode.CORRUPT_DATA, "a stored block is damaged: " + problem);
    }

    static void require(boolean condition, String problem) {
        if (!condition) {
            throw corrupt(problem);
        }
    }

    byte[] bytes() {
        return bytes;
    }

    int remaining() {
        return end - position;
    }

    /** Steps over {@code length} bytes, and returns where they start. */
    int skip(long length) {
        require(length >= 0 && length <= remaining(), "it ends too early");
        int start = position;
        position += (int) length;
        return start;
    }

    int readByte() {
        return bytes[skip(1)] & 0xFF;
    }

    long readNumber() {
        long zigzag = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = readByte();
            zigzag |= (next & 0x7FL) << shift;
            if (next < 0x80) {
                return zigzag >>> 1 ^ -(zigzag & 1);
            }
        }
        throw corrupt("a number is too long");
    }

    int readCount(int least, int most) {
        long count = readNumber();
        require(count >= least && count <= most, "a count is out of range");
        return (int) count;
    }

    /** Steps over strictly rising 16-bit numbers below {@code limit}, and returns where they start. */
    int skipRisingShorts(int count, int limit) {
        int start = skip(2L * count);
        int previous = -1;
        for (int i = 0; i < count; i++) {
            int next = Words.getUnsignedShort(bytes, start + 2 * i);
            require(next > previous && next < limit, "positions are out of order");
            previous = next;
        }
        return start;
    }
}
