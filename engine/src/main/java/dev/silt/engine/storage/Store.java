package dev.silt.engine.storage;

import dev.silt.engine.buffer.BufferManager;
import dev.silt.engine.buffer.ScanScheduler;
import dev.silt.engine.io.DiskSpace;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The folder of row group and delta files, and the cache in front of it. */
public final class Store {
    private final FileSystem files;
    private final Path directory;
    private final BufferManager buffers;
    private final ScanScheduler scheduler;
    private final DiskSpace space;
    private final Map<Long, DataFile> openedFiles = new ConcurrentHashMap<>();
    private final AtomicLong lastFileNumber = new AtomicLong();

    public Store(FileSystem files, Path directory, BufferManager buffers, ScanScheduler scheduler) throws IOException {
        this.files = files;
        this.directory = directory;
        this.buffers = buffers;
        this.scheduler = scheduler;
        space = new DiskSpace(files, directory);
        for (Path file : files.list(directory)) {
            long number = Math.max(FileFormat.ROW_GROUP.numberOf(file), FileFormat.DELTA.numberOf(file));
            lastFileNumber.accumulateAndGet(number, Math::max);
        }
    }

    public FileSystem files() {
        return files;
    }

    public Path directory() {
        return directory;
    }

    public DiskSpace space() {
        return space;
    }

    public BufferManager buffers() {
        return buffers;
    }

    public ScanScheduler scheduler() {
        return scheduler;
    }

    /** The files that recovery opened. The manifest and the log may name the same one, which must count its holders once. */
    Map<Long, DataFile> openedFiles() {
        return openedFiles;
    }

    public long nextFileNumber() {
        return lastFileNumber.incrementAndGet();
    }
}
