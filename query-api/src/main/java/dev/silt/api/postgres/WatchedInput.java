package dev.silt.api.postgres;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A client's bytes. Only a read can tell that the client has gone, so during a long statement another thread reads
 * ahead. A quick statement pays nothing.
 */
final class WatchedInput extends InputStream {
    private static final int CHUNK_BYTES = 16 << 10;
    private static final int MAX_EARLY_CHUNKS = 32;

    private final InputStream source;
    private final Deque<ByteBuffer> early = new ArrayDeque<>();
    private boolean reading;

    WatchedInput(InputStream source) {
        this.source = source;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        synchronized (this) {
            while (early.isEmpty() && reading) {
                try {
                    wait();
                } catch (InterruptedException _) {
                    throw new InterruptedIOException();
                }
            }
            ByteBuffer chunk = early.peekFirst();
            if (chunk != null) {
                int count = Math.min(length, chunk.remaining());
                chunk.get(target, offset, count);
                if (!chunk.hasRemaining()) {
                    early.removeFirst();
                }
                return count;
            }
            reading = true;
        }
        try {
            return source.read(target, offset, length);
        } finally {
            finishRead(null);
        }
    }

    /** Returns at once. */
    synchronized void readAhead(Runnable onEnd) {
        if (reading || early.size() >= MAX_EARLY_CHUNKS) {
            return;
        }
        reading = true;
        Thread.startVirtualThread(() -> {
            ByteBuffer chunk = readChunk();
            if (chunk == null) {
                onEnd.run();
            }
            finishRead(chunk);
        });
    }

    private @Nullable ByteBuffer readChunk() {
        try {
            byte[] chunk = new byte[CHUNK_BYTES];
            int count = source.read(chunk);
            return count < 0 ? null : ByteBuffer.wrap(chunk, 0, count);
        } catch (IOException _) {
            return null;
        }
    }

    private synchronized void finishRead(@Nullable ByteBuffer chunk) {
        if (chunk != null) {
            early.addLast(chunk);
        }
        reading = false;
        notifyAll();
    }
}
