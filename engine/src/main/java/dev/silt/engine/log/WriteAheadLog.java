package dev.silt.engine.log;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.DurableOutput;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.WritableFile;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Numbered records in files that are named after their first record. One thread at a time appends, seals or rolls; any
 * number wait for durability, and those that wait together share one sync.
 */
public final class WriteAheadLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WriteAheadLog.class);
    private static final int STEP_BYTES = 1 << 20;

    @FunctionalInterface
    private interface Write {
        void run() throws IOException;
    }

    private final FileSystem files;
    private final Path directory;
    private final Timer syncs;
    private final Counter writtenBytes;
    private final Object syncLock = new Object();
    private final AtomicLong uncutBytes;
    private WritableFile file;
    private long fileBytes;
    private long rolledBytes;
    private boolean lastWriteFailed;
    private volatile boolean sealed;
    private volatile long written;
    private volatile long durable;
    private volatile @Nullable SiltException failure;

    /** Drops a torn tail, and goes on in the last file. That takes no space, so it works on a full disk. */
    public WriteAheadLog(FileSystem files, Path directory, LogReader.End end, MeterRegistry meters) throws IOException {
        this.files = files;
        this.directory = directory;
        written = end.lastRecord();
        durable = written;
        sealed = end.sealed();
        uncutBytes = new AtomicLong(end.recordBytes());
        fileBytes = end.end();
        file = resume(files, directory, end);
        syncs = Timer.builder("silt.log.sync.duration")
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
        Gauge.builder("silt.log.failed", this, log -> log.failure == null ? 0 : 1)
                .description("1 if the log has failed, so that writes are off until a restart")
                .register(meters);
    }

    /** Makes an empty file whose first record will have this number. It gets its name once its header is durable. */
    public static Path createFile(FileSystem files, Path directory, long firstRecord) throws IOException {
        Path draft = directory.resolve("next.draft");
        DurableOutput.write(files, draft, output -> output.write(FileFormat.LOG.header()));
        Path path = FileFormat.LOG.path(directory, firstRecord);
        files.rename(draft, path);
        files.syncDirectory(directory);
        return path;
    }

    /** Writes a record and its seal, for a log that is made elsewhere. */
    public static void writeSealed(OutputStream output, long number, ByteSink payload) throws IOException {
        output.write(RecordHeader.of(number, number - 1, payload).toBytes());
        output.write(payload.array(), 0, payload.size());
        output.write(RecordHeader.seal(number).toBytes());
    }

    /** The size of the records that have not been cut. */
    public long bytes() {
        return uncutBytes.get();
    }

    /** Why the log takes no more records, if it does not. */
    public @Nullable SiltException failure() {
        return failure;
    }

    /** Fails if a record would, as far as is known: after a failed write, it tries with as many zeros. */
    public void checkWritable(ByteSink payload) {
        checkHealthy();
        if (lastWriteFailed) {
            writeOrUndo(() -> {
                long needed = RecordHeader.BYTES + (long) payload.size();
                byte[] zeros = new byte[(int) Math.min(STEP_BYTES, needed)];
                for (long left = needed; left > 0; left -= zeros.length) {
                    file.write(zeros, 0, (int) Math.min(zeros.length, left));
                }
                file.truncate(fileBytes);
            });
        }
    }

    /** Writes the next record, without syncing it. If this fails, the log is as it was. */
    public void append(ByteSink payload) {
        checkHealthy();
        long number = written + 1;
        writeOrUndo(() -> {
            file.write(RecordHeader.of(number, durable, payload).toBytes());
            file.write(payload.array(), 0, payload.size());
        });
        long bytes = RecordHeader.BYTES + (long) payload.size();
        fileBytes += bytes;
        uncutBytes.addAndGet(bytes);
        sealed = false;
        written = number;
        writtenBytes.increment((double) bytes);
    }

    /** Returns once the records up to this number are on disk. */
    public void awaitDurable(long number) {
        if (durable >= number) {
            return;
        }
        synchronized (syncLock) {
            if (durable < number) {
                sync();
            }
        }
    }

    /** Whether the last record is durable, and no header after it says so. */
    public boolean needsSeal() {
        return !sealed && durable == written && failure == null;
    }

    /** Vouches for the last record, so that damage to it cannot pass for a torn tail. Nothing is lost if that fails. */
    public void seal() {
        if (needsSeal()) {
            sealed = true;
            try {
                writeOrUndo(() -> file.write(RecordHeader.seal(durable).toBytes()));
                fileBytes += RecordHeader.BYTES;
            } catch (SiltException refused) {
                LOG.debug("The log could not be sealed", refused);
            }
        }
    }

    /** Syncs the current file and starts another, so that everything written so far can be {@link #cut}. */
    public void roll() {
        synchronized (syncLock) {
            // Even with every record durable: only the last file may end in what a failed write has left.
            sync();
            rolledBytes = uncutBytes.get();
            if (fileBytes == FileFormat.HEADER_BYTES) {
                return;
            }
            WritableFile previous = file;
            try {
                file = files.append(createFile(files, directory, written + 1));
            } catch (IOException cause) {
                abandonNewFile();
                throw FileFormat.failed("start a log file", cause);
            } catch (RuntimeException | Error unexpected) {
                abandonNewFile();
                throw unexpected;
            }
            fileBytes = FileFormat.HEADER_BYTES;
            sealed = true;
            try {
                previous.close();
            } catch (IOException cause) {
                throw FileFormat.failed("close a log file", cause);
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
        uncutBytes.addAndGet(-rolledBytes);
        rolledBytes = 0;
    }

    /** Takes no more records. After a failed sync the system may have dropped the data, and a second one would lie. */
    public SiltException fail(Throwable cause) {
        SiltException stopped = new SiltException(
                ErrorCode.STORAGE_FAILURE,
                "the log has failed (%s): writes are off until Silt is restarted, and unacknowledged ones may or may not survive"
                        .formatted(cause.getMessage()),
                cause);
        failure = stopped;
        LOG.error("Writes are off until Silt is restarted. The log has failed: {}", cause.toString());
        return stopped;
    }

    @Override
    public void close() throws IOException {
        synchronized (syncLock) {
            try {
                if (failure == null) {
                    awaitDurable(written);
                    seal();
                    sync();
                    failure = new SiltException(ErrorCode.UNAVAILABLE, "the database is closed");
                }
            } finally {
                file.close();
            }
        }
    }

    /** What was replayed is about to be visible, so it must be durable even if its writer never synced it. */
    private static WritableFile resume(FileSystem files, Path directory, LogReader.End end) throws IOException {
        files.syncDirectory(directory);
        if (end.end() < files.size(end.file())) {
            LOG.info("Dropping an unfinished commit at the end of {}", end.file());
        }
        WritableFile output = files.append(end.file());
        try {
            output.truncate(end.end());
            // A failed sync leaves bytes that the system still returns, but will not write unless they are given again.
            for (long position = end.vouchedEnd(); position < end.end(); position += STEP_BYTES) {
                output.overwrite(position, files.read(end.file(), position, (int)
                        Math.min(STEP_BYTES, end.end() - position)));
            }
            output.sync();
            return output;
        } catch (IOException cause) {
            output.close();
            throw cause;
        }
    }

    private void sync() {
        checkHealthy();
        long covered = written;
        long start = System.nanoTime();
        try {
            file.sync();
        } catch (IOException cause) {
            throw fail(cause);
        }
        durable = covered;
        syncs.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
    }

    /** Whatever interrupts a write, a lack of memory too, no part of it may stay before the next record. */
    private void writeOrUndo(Write write) {
        lastWriteFailed = true;
        try {
            write.run();
            lastWriteFailed = false;
        } catch (IOException cause) {
            undoWrite();
            throw FileFormat.failed("write the log", cause);
        } catch (RuntimeException | Error unexpected) {
            undoWrite();
            throw unexpected;
        }
    }

    private void undoWrite() {
        try {
            file.truncate(fileBytes);
        } catch (IOException cause) {
            throw fail(cause);
        }
    }

    /** Records may go on in the old file only if the new one is surely gone. */
    private void abandonNewFile() {
        try {
            files.delete(FileFormat.LOG.path(directory, written + 1));
            files.syncDirectory(directory);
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
}
