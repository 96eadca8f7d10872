package dev.silt.engine.io;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.DataOutputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing array of bytes, which whole arrays of numbers can be written into without a copy between. */
public final class ByteSink extends DataOutputStream {
    private static final int MAX_BYTES = Integer.MAX_VALUE - 64;

    private final Memory memory;

    public ByteSink() {
        this(256);
    }

    public ByteSink(long expectedBytes) {
        this(new Memory((int) Math.min(MAX_BYTES, expectedBytes)));
    }

    private ByteSink(Memory memory) {
        super(memory);
        this.memory = memory;
    }

    public byte[] array() {
        return memory.bytes;
    }

    /** Adds {@code length} bytes, and returns a little-endian window through which to fill them. */
    public ByteBuffer claim(long length) {
        int start = memory.extend(length);
        written = memory.size;
        return ByteBuffer.wrap(memory.bytes, start, (int) length).slice().order(ByteOrder.LITTLE_ENDIAN);
    }

    private static final class Memory extends OutputStream {
        private byte[] bytes;
        private int size;

        Memory(int capacity) {
            bytes = new byte[capacity];
        }

        @Override
        public void write(int value) {
            int start = extend(1);
            bytes[start] = (byte) value;
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            int start = extend(length);
            System.arraycopy(source, offset, bytes, start, length);
        }

        private int extend(long length) {
            long needed = size + length;
            if (needed > bytes.length) {
                if (needed > MAX_BYTES) {
                    throw new SiltException(
                            ErrorCode.LIMIT_EXCEEDED, "the changes take more than 2 GB; commit them in parts");
                }
                bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, Math.max(needed, 2L * bytes.length)));
            }
            int start = size;
            size = (int) needed;
            return start;
        }
    }
}
