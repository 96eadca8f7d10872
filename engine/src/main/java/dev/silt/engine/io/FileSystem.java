package dev.silt.engine.io;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every file operation of the engine, so that tests can inject faults. Nothing is durable until it is synced. */
public interface FileSystem {
    /** The size of a disk, and how much of it this process may still fill. */
    record Space(long totalBytes, long freeBytes) {
        public static final Space UNKNOWN = new Space(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    /** Makes them durable too. */
    void createDirectories(Path directory) throws IOException;

    default Space space(Path directory) {
        return Space.UNKNOWN;
    }

    /** Empty if the directory is missing. */
    List<Path> list(Path directory) throws IOException;

    boolean exists(Path path);

    long size(Path file) throws IOException;

    /** Reads exactly {@code length} bytes into the start of {@code target}. */
    void read(Path file, long position, byte[] target, int length) throws IOException;

    /** Like {@link #read}, for large reads that the system need not cache. */
    default void readUncached(Path file, long position, byte[] target, int length) throws IOException {
        read(file, position, target, length);
    }

    /** Opens a file for writing at its end, creating it if it is missing. */
    WritableFile append(Path file) throws IOException;

    /** Atomically replaces {@code target}. */
    void rename(Path source, Path target) throws IOException;

    /** Does nothing if the file is missing. */
    void delete(Path file) throws IOException;

    /** Makes the creations, renames and deletions in a directory durable. */
    void syncDirectory(Path directory) throws IOException;

    /** Takes an exclusive lock that ends with the process. Returns null if it is held already. */
    @Nullable
    Closeable tryLock(Path file) throws IOException;

    default byte[] read(Path file, long position, int length) throws IOException {
        byte[] bytes = new byte[length];
        read(file, position, bytes, length);
        return bytes;
    }
}
