package dev.silt.engine.io;

import java.io.Closeable;
import java.io.IOException;

/** A file that grows at its end. One thread may sync while another writes. */
public interface WritableFile extends Closeable {
    void write(byte[] bytes, int offset, int length) throws IOException;

    /** Replaces bytes that are there, and leaves the end where it is. */
    void overwrite(long position, byte[] bytes) throws IOException;

    void truncate(long length) throws IOException;

    void sync() throws IOException;

    default void write(byte[] bytes) throws IOException {
        write(bytes, 0, bytes.length);
    }
}
