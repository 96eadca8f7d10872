package dev.silt.engine.log;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.WritableFile;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.DataInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Numbered records in files that are named after their first record. One thread at a time appends or rolls; any number
 * wait for durability, and those that wait together share one sync.
 */
public final class WriteAheadLog implements AutoCloseable {
    /** Takes the records that recovery finds, in order. */
    @FunctionalInterface
    public interface Replay {
        void accept(DataInput payload) throws IOException;
    }

    private final FileSystem files;
    private final Path directory;
    private final Timer syncs;
    private final Counter writtenBytes;
    private final Object syncLock = new Object();
    private WritableFile file;
    private long fileBytes;
    private volatile long uncutBytes;
    private long rolledBytes;
    private volatile long written;
    private volatile long durable;
    private volatile @Nullable SiltException failure;

    /** Replays the records after number {@code covered}, drops a torn tail, and starts a new file. */
    public WriteAheadLog(FileSystem files, Path directory, long covered, Replay replay, MeterRegistry meters)
            throws IOException {
        this.files = files;
        this.directory = directory;
        files.createDirectories(directory);
        LogRecovery recovery = new LogRecovery(files, directory, covered, replay);
        written = recovery.lastRecord();
        durable = written;
        uncutBytes = recovery.replayedBytes();
        file = startFile();
        syncs = Timer.builder("silt.log.syncs")
                .description("Syncs of the log, each for one or more commits")
                .register(meters);
        writtenBytes = Counter.builder("silt.log.written")
                .baseUnit("bytes")
                .description("Bytes appended to the log")
                .register(meters);
        Gauge.builder("silt.log.size", this, WriteAheadLog::bytes)
                .baseUnit("bytes")
                .description("Bytes of log that a restart would replay")
                .register(meters);
    }

    /** The size of the records that have not been cut. */
    public long bytes() {
        return uncutBytes;
    }

    /** Why the log takes no more records, if it does not. */
    public @Nullable SiltException failure() {
        return failure;
    }

    /** Writes the next record, without syncing it. If this fails, the log is as it was. */
    public void append(ByteSink payload) {
        checkHealthy();
        try {
            file.write(RecordHeader.of(written + 1, durable, payload).toBytes());
            file.write(payload.array(), 0, payload.size());
        } catch (IOException cause) {
            try {
                file.truncate(fileBytes);
            } catch (IOException again) {
                throw fail(again);
            }
            throw FileFormat.failed("write the log", cause);
        }
        long bytes = RecordHeader.BYTES + (long) payload.size();
        fileBytes += bytes;
        writtenBytes.increment((double) bytes);
        addUncutBytes(bytes);
        long number = written + 1;
        written = number;
    }

    /** Returns once the records up to this number are on disk. */
    public void awaitDurable(long number) {
        if (durable >= number) {
            return;
        }
        synchronized (syncLock) {
            if (durable < number) {
                checkHealthy();
                long covered = written;
                long start = System.nanoTime();
                try {
                    file.sync();
                } catch (IOException cause) {
                    throw fail(cause);
                }
                syncs.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
                durable = covered;
            }
        }
    }

    /** Syncs the current file and starts another, so that everything written so far can be {@link #cut}. */
    public void roll() {
        synchronized (syncLock) {
            checkHealthy();
            awaitDurable(written);
            rolledBytes = uncutBytes;
            if (fileBytes == FileFormat.HEADER_BYTES) {
                return;
            }
            try {
                WritableFile previous = file;
                file = startFile();
                previous.close();
            } catch (IOException cause) {
                abandonNewFile();
                throw FileFormat.failed("start a log file", cause);
            }
        }
    }

    /** Deletes the files before the last roll, which happened after record {@code covered}. */
    public void cut(long covered) throws IOException {
        for (Path old : files.list(directory)) {
            long first = FileFormat.LOG.numberOf(old);
            if (first >= 0 && first <= covered) {
                files.delete(old);
            }
        }
        addUncutBytes(-rolledBytes);
        rolledBytes = 0;
    }

    @Override
    public void close() throws IOException {
        synchronized (syncLock) {
            try {
                if (failure == null) {
                    awaitDurable(written);
                    failure = new SiltException(ErrorCode.UNAVAILABLE, "the database is closed");
                }
            } finally {
                file.close();
            }
        }
    }

    private synchronized void addUncutBytes(long bytes) {
        uncutBytes += bytes;
    }

    /** A log file gets its name only when its header is durable, so that a damaged header is never a torn one. */
    private WritableFile startFile() throws IOException {
        Path draft = directory.resolve("next.draft");
        files.delete(draft);
        try (WritableFile output = files.append(draft)) {
            output.write(FileFormat.LOG.header());
            output.sync();
        }
        Path path = FileFormat.LOG.path(directory, written + 1);
        files.rename(draft, path);
        files.syncDirectory(directory);
        WritableFile started = files.append(path);
        fileBytes = FileFormat.HEADER_BYTES;
        return started;
    }

    /** Records may go on in the old file only if the new one is surely gone. */
    private void abandonNewFile() {
        try {
            if (fileBytes > FileFormat.HEADER_BYTES) {
                files.delete(FileFormat.LOG.path(directory, written + 1));
                files.syncDirectory(directory);
            }
        } catch (IOException cause) {
            throw fail(cause);
        }
    }

    private void checkHealthy() {
        SiltException earlier = failure;
        if (earlier != null) {
            throw new SiltException(earlier.code(), earlier.getMessage(), earlier);
        }
    }

    /** After a failed sync the system may have dropped the data, and a second one would report a false success. */
    private SiltException fail(IOException cause) {
        SiltException stopped = new SiltException(
                ErrorCode.STORAGE_FAILURE,
                "the log cannot be made durable (" + cause.getMessage() + "); writes are off until Silt is restarted",
                cause);
        failure = stopped;
        return stopped;
    }
}
