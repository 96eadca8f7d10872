package dev.silt.engine.log;

import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Reads the log, and changes nothing. A torn tail was never acknowledged; anything else that is unreadable is damage. */
public final class LogReader {
    /** Takes the records in order. */
    @FunctionalInterface
    public interface Replay {
        void accept(Path file, byte[] payload);
    }

    /**
     * Where the log ends.
     *
     * @param file the last file
     * @param vouchedEnd the bytes of that file before this are known to have been synced
     * @param end where its intact records end; a torn tail may follow
     * @param sealed whether its last record has been vouched for
     * @param recordBytes the size of all records that were replayed
     */
    public record End(Path file, long vouchedEnd, long end, boolean sealed, long lastRecord, long recordBytes) {}

    private record Unvouched(long number, long end) {}

    private static final int SEARCH_WINDOW_BYTES = 1 << 20;

    private final FileSystem files;
    private final Replay replay;
    private long lastRecord;
    private long recordBytes;

    private LogReader(FileSystem files, long covered, Replay replay) {
        this.files = files;
        this.replay = replay;
        lastRecord = covered;
    }

    /** Replays the records after number {@code covered}. */
    public static End read(FileSystem files, Path directory, long covered, Replay replay) throws IOException {
        List<Path> tail = files.list(directory).stream()
                .filter(file -> FileFormat.LOG.numberOf(file) > covered)
                .toList();
        LogReader reader = new LogReader(files, covered, replay);
        for (int index = 0; index < tail.size(); index++) {
            Path file = tail.get(index);
            if (FileFormat.LOG.numberOf(file) != reader.lastRecord + 1) {
                break;
            }
            End end = reader.replay(file);
            boolean last = index == tail.size() - 1;
            if (end.end < files.size(file) && (!last || reader.isVouchedFor(file, end.end))) {
                throw FileFormat.damaged(
                        file, "commit " + (end.lastRecord + 1) + " at byte " + end.end + " is unreadable");
            }
            if (last) {
                return end;
            }
        }
        throw FileFormat.damaged(FileFormat.LOG.path(directory, reader.lastRecord + 1), "it is missing");
    }

    private End replay(Path file) throws IOException {
        FileFormat.LOG.checkHeader(files, file);
        Deque<Unvouched> unvouched = new ArrayDeque<>();
        long size = files.size(file);
        long position = FileFormat.HEADER_BYTES;
        long vouchedEnd = position;
        while (position + RecordHeader.BYTES <= size) {
            RecordHeader header = RecordHeader.parse(files.read(file, position, RecordHeader.BYTES), 0);
            long start = position + RecordHeader.BYTES;
            if (header == null || start + header.length() > size) {
                break;
            }
            if (!header.isSeal()) {
                byte[] payload = files.read(file, start, header.length());
                if (header.number() != lastRecord + 1
                        || FileFormat.checksum(payload, 0, payload.length) != header.checksum()) {
                    break;
                }
                replay.accept(file, payload);
                unvouched.add(new Unvouched(++lastRecord, start + payload.length));
                recordBytes += RecordHeader.BYTES + (long) payload.length;
            }
            while (!unvouched.isEmpty() && unvouched.getFirst().number <= header.durable()) {
                vouchedEnd = unvouched.removeFirst().end;
            }
            position = start + header.length();
        }
        return new End(file, vouchedEnd, position, unvouched.isEmpty(), lastRecord, recordBytes);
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
                offset += header == null ? 1 : RecordHeader.BYTES + (long) header.length();
            }
            position += offset;
        }
        return false;
    }
}
