package dev.silt.engine.spill;

import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** The folder where a node's queries spill. Whoever opens it must be its only user. */
public final class SpillArea {
    private final FileSystem files;
    private final Path folder;
    private final long operatorBytes;
    private final AtomicLong fileNumbers = new AtomicLong();
    private final LongAdder writtenBytes = new LongAdder();
    private final LongAdder bytesOnDisk = new LongAdder();

    private SpillArea(FileSystem files, Path folder, long operatorBytes) {
        this.files = files;
        this.folder = folder;
        this.operatorBytes = operatorBytes;
    }

    /** Removes what a killed process has left. */
    public static SpillArea open(FileSystem files, Path folder) {
        return open(files, folder, Long.MAX_VALUE);
    }

    /** Also makes every operator spill beyond {@code operatorBytes}, however much memory is free. For tests. */
    public static SpillArea open(FileSystem files, Path folder, long operatorBytes) {
        try {
            files.createDirectories(folder);
            for (Path file : files.list(folder)) {
                if (FileFormat.SPILL.numberOf(file) >= 0) {
                    files.delete(file);
                }
            }
        } catch (IOException failure) {
            throw FileFormat.failed("prepare " + folder, failure);
        }
        return new SpillArea(files, folder, operatorBytes);
    }

    /** Since the start. */
    public long writtenBytes() {
        return writtenBytes.sum();
    }

    public long bytesOnDisk() {
        return bytesOnDisk.sum();
    }

    long operatorBytes() {
        return operatorBytes;
    }

    FileSystem files() {
        return files;
    }

    Path nextPath() {
        return FileFormat.SPILL.path(folder, fileNumbers.incrementAndGet());
    }

    void noteWritten(long bytes) {
        writtenBytes.add(bytes);
        bytesOnDisk.add(bytes);
    }

    void noteDeleted(long bytes) {
        bytesOnDisk.add(-bytes);
    }
}
