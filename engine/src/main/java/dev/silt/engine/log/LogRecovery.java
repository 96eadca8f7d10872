package dev.silt.engine.log;

import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.WritableFile;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the log at start. A torn tail was never acknowledged, and is dropped; damage before it stops the start. */
final class LogRecovery {
    private static final Logger LOG = LoggerFactory.getLogger(LogRecovery.class);
    private static final int SEARCH_WINDOW_BYTES = 1 << 20;

    private final FileSystem files;
    private long lastRecord;
    private long replayedBytes;

    LogRecovery(FileSystem files, Path directory, long covered, WriteAheadLog.Replay replay) throws IOException {
        this.files = files;
        lastRecord = covered;
        List<Path> tail = files.list(directory).stream()
                .filter(file -> FileFormat.LOG.numberOf(file) > covered)
                .toList();
        if (covered > 0 && tail.isEmpty()) {
            throw FileFormat.damaged(FileFormat.LOG.path(directory, covered + 1), "it is missing");
        }
        for (Path file : tail) {
            if (FileFormat.LOG.numberOf(file) != lastRecord + 1) {
                throw FileFormat.damaged(file, "the log before it ends at commit " + lastRecord);
            }
            FileFormat.LOG.checkHeader(files, file);
            long end = replay(file, replay);
            if (end < files.size(file)) {
                if (!file.equals(tail.getLast()) || isVouchedFor(file, end)) {
                    throw FileFormat.damaged(file, "commit " + (lastRecord + 1) + " at byte " + end + " is unreadable");
                }
                LOG.info("Dropping an unfinished commit at the end of {}", file);
            }
            // What was replayed is about to be visible, so it must be durable even if its writer never synced it.
            try (WritableFile output = files.append(file)) {
                output.truncate(end);
                output.sync();
            }
        }
    }

    long lastRecord() {
        return lastRecord;
    }

    long replayedBytes() {
        return replayedBytes;
    }

    /** Returns where the intact records end. */
    private long replay(Path file, WriteAheadLog.Replay replay) throws IOException {
        long size = files.size(file);
        long position = FileFormat.HEADER_BYTES;
        while (position + RecordHeader.BYTES <= size) {
            RecordHeader header = RecordHeader.parse(files.read(file, position, RecordHeader.BYTES), 0);
            long start = position + RecordHeader.BYTES;
            if (header == null || header.number() != lastRecord + 1 || start + header.length() > size) {
                break;
            }
            byte[] payload = files.read(file, start, header.length());
            if (FileFormat.checksum(payload, 0, payload.length) != header.checksum()) {
                break;
            }
            replay.accept(new DataInputStream(new ByteArrayInputStream(payload)));
            lastRecord++;
            replayedBytes += RecordHeader.BYTES + payload.length;
            position = start + payload.length;
        }
        return position;
    }

    private boolean isVouchedFor(Path file, long badPosition) throws IOException {
        long size = files.size(file);
        long position = badPosition;
        while (position + RecordHeader.BYTES <= size) {
            byte[] window = files.read(file, position, (int) Math.min(SEARCH_WINDOW_BYTES, size - position));
            long offset = 0;
            while (offset + RecordHeader.BYTES <= window.length) {
                RecordHeader header = RecordHeader.parse(window, (int) offset);
                if (header != null && header.durable() > lastRecord) {
                    return true;
                }
                // A payload holds users' bytes, which must never be taken for a header.
                offset += header == null ? 1 : RecordHeader.BYTES + Math.max(0L, header.length());
            }
            position += offset;
        }
        return false;
    }
}
