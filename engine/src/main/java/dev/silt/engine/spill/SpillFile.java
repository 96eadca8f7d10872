package dev.silt.engine.spill;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.WritableFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file of frames, which any thread may append to. It is made by the first frame, and is never synced. */
final class SpillFile implements AutoCloseable {
    private final SpillArea area;
    private final Path path;
    private @Nullable WritableFile output;
    private long frameBytes;

    SpillFile(SpillArea area) {
        this.area = area;
        path = area.nextPath();
    }

    Frame append(byte[] bytes, int length, int rows, long memoryBytes) {
        return new Frame(write(bytes, length), length, FileFormat.checksum(bytes, 0, length), rows, memoryBytes);
    }

    void read(Frame frame, byte[] target) {
        try {
            area.files().read(path, frame.position(), target, frame.length());
        } catch (IOException failure) {
            throw FileFormat.failed("read spilled rows from " + path, failure);
        }
        if (FileFormat.checksum(target, 0, frame.length()) != frame.checksum()) {
            throw new SiltException(
                    ErrorCode.STORAGE_FAILURE, path + " came back with a wrong checksum; check the disk");
        }
    }

    synchronized long bytes() {
        return frameBytes;
    }

    /** Deletes the file. */
    @Override
    public synchronized void close() {
        WritableFile open = output;
        if (open == null) {
            return;
        }
        output = null;
        area.noteDeleted(frameBytes);
        try (Closeable _ = () -> area.files().delete(path)) {
            open.close();
        } catch (IOException failure) {
            throw FileFormat.failed("remove " + path, failure);
        }
    }

    private synchronized long write(byte[] bytes, int length) {
        try {
            if (output == null) {
                output = area.files().append(path);
                output.write(FileFormat.SPILL.header());
            }
            output.write(bytes, 0, length);
        } catch (IOException failure) {
            throw FileFormat.failed("spill to " + path, failure);
        }
        area.noteWritten(length);
        frameBytes += length;
        return FileFormat.HEADER_BYTES + frameBytes - length;
    }
}
