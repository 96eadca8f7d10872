package dev.silt.engine.io;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Stops new data a little before the disk is full, so that there is still room to drop a table and to checkpoint. */
public final class DiskSpace {
    private static final long MAX_RESERVE_BYTES = 64L << 20;
    private static final int DISK_PER_RESERVE = 20;
    /** Longer than the pause of a writer that keeps trying. */
    private static final long REFUSAL_NANOS = Duration.ofSeconds(3).toNanos();

    private final FileSystem files;
    private final Path directory;
    private final long reserveBytes;
    private volatile long refusedAtNanos = System.nanoTime() - REFUSAL_NANOS;

    public DiskSpace(FileSystem files, Path directory) {
        this.files = files;
        this.directory = directory;
        reserveBytes = Math.min(MAX_RESERVE_BYTES, files.space(directory).totalBytes() / DISK_PER_RESERVE);
    }

    public long freeBytes() {
        return files.space(directory).freeBytes();
    }

    /** Whether only the reserve is left, or a write has just been refused. */
    public boolean isShort() {
        return System.nanoTime() - refusedAtNanos < REFUSAL_NANOS || freeBytes() < reserveBytes;
    }

    public void require(long bytes) {
        long free = freeBytes();
        if (free - bytes < reserveBytes) {
            throw full(
                    "the disk of %s is full (%d MiB free, %d MiB reserved)"
                            .formatted(directory, free >> 20, reserveBytes >> 20),
                    null);
        }
    }

    /** Under a quota the disk seems to have room, and only refused writes show that it has none. */
    public void noteRefusal() {
        refusedAtNanos = System.nanoTime();
    }

    static SiltException full(String finding, @Nullable IOException cause) {
        return new SiltException(
                ErrorCode.DISK_FULL, finding + ": free some space, or DROP or TRUNCATE a table", cause);
    }
}
