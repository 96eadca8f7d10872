package dev.silt.engine.io;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;

/** Stored bytes being decoded. A count is checked against the bytes that are left, before anything is allocated. */
public final class ByteSource extends DataInputStream {
    /** Reads only from its input, so that an {@link IOException} always means malformed bytes. */
    @FunctionalInterface
    public interface Decoder<T> {
        T decode(ByteSource input) throws IOException;
    }

    public ByteSource(byte[] bytes, int length) {
        super(new ByteArrayInputStream(bytes, 0, length));
    }

    /** Decodes bytes of a file. If they make no sense in spite of their checksum, that is damage too. */
    public static <T> T decode(Path file, byte[] bytes, Decoder<T> decoder) {
        try {
            ByteSource input = new ByteSource(bytes, bytes.length);
            T decoded = decoder.decode(input);
            require(input.available() == 0, "bytes follow its end");
            return decoded;
        } catch (IOException | RuntimeException failure) {
            if (failure instanceof SiltException other
                    && (other.code() == ErrorCode.UNSUPPORTED
                            || other.code().category() == ErrorCode.Category.UNAVAILABLE
                            || FileFormat.namesDamagedFile(other))) {
                // It is about a file that these bytes name.
                throw other;
            }
            throw FileFormat.malformed(file, failure);
        }
    }

    public static void require(boolean condition, String problem) throws IOException {
        if (!condition) {
            throw new IOException(problem);
        }
    }

    /** Reads how many items follow, each of which takes at least {@code bytesEach}. */
    public int readCount(int bytesEach) throws IOException {
        int count = readInt();
        require(count >= 0 && (long) count * bytesEach <= available(), "a count is out of range");
        return count;
    }

    byte[] take(long length) throws IOException {
        require(length >= 0 && length <= available(), "it ends too early");
        byte[] bytes = new byte[(int) length];
        readFully(bytes);
        return bytes;
    }
}
