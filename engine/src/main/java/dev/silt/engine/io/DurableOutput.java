package dev.silt.engine.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;

/** Writes a whole file, and syncs it in steps: a sync of the log can queue behind it, so none may have much to do. */
public final class DurableOutput extends OutputStream {
    /** Writes all of a file's bytes, and leaves the stream open. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream output) throws IOException;
    }

    private static final int BYTES_PER_SYNC = 4 << 20;

    private final WritableFile file;
    private long written;

    private DurableOutput(WritableFile file) {
        this.file = file;
    }

    /** Replaces any earlier file, and returns the size. The file's name is durable once its directory is synced. */
    public static long write(FileSystem files, Path path, Content content) throws IOException {
        files.delete(path);
        try (WritableFile file = files.append(path)) {
            DurableOutput output = new DurableOutput(file);
            content.writeTo(output);
            file.sync();
            return output.written;
        }
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int step = (int) Math.min(length - done, BYTES_PER_SYNC - written % BYTES_PER_SYNC);
            file.write(bytes, offset + done, step);
            done += step;
            written += step;
            if (written % BYTES_PER_SYNC == 0) {
                file.sync();
            }
        }
    }
}
