package dev.silt.bench.streams;

import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.io.WritableFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The real disk, with reads served first come, first served at a fixed bandwidth. Seeks and writes cost nothing. */
final class ThrottledDisk implements FileSystem {
    private final FileSystem disk = new LocalFileSystem(false);
    private final AtomicLong busyUntilNanos = new AtomicLong(System.nanoTime());
    private final AtomicLong bytesRead = new AtomicLong();
    private volatile double nanosPerByte;

    /** Starts the throttle and the count. */
    void limitTo(double megabytesPerSecond) {
        nanosPerByte = 1000 / megabytesPerSecond;
        bytesRead.set(0);
    }

    long bytesRead() {
        return bytesRead.get();
    }

    @Override
    public void read(Path file, long position, byte[] target, int length) throws IOException {
        bytesRead.addAndGet(length);
        long now = System.nanoTime();
        long done = busyUntilNanos.updateAndGet(busy -> Math.max(busy, now) + (long) (length * nanosPerByte));
        disk.read(file, position, target, length);
        while (System.nanoTime() < done) {
            LockSupport.parkNanos(done - System.nanoTime());
        }
    }

    @Override
    public void createDirectories(Path directory) throws IOException {
        disk.createDirectories(directory);
    }

    @Override
    public List<Path> list(Path directory) throws IOException {
        return disk.list(directory);
    }

    @Override
    public boolean exists(Path path) {
        return disk.exists(path);
    }

    @Override
    public long size(Path file) throws IOException {
        return disk.size(file);
    }

    @Override
    public WritableFile append(Path file) throws IOException {
        return disk.append(file);
    }

    @Override
    public void rename(Path source, Path target) throws IOException {
        disk.rename(source, target);
    }

    @Override
    public void delete(Path file) throws IOException {
        disk.delete(file);
    }

    @Override
    public void syncDirectory(Path directory) throws IOException {
        disk.syncDirectory(directory);
    }

    @Override
    public @Nullable Closeable tryLock(Path file) throws IOException {
        return disk.tryLock(file);
    }
}
