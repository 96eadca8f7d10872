package dev.silt.engine.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** Reads past the page cache, which would hold a second copy of the blocks, outside the memory budget. */
final class DirectReader {
    /** A multiple of the sector size of every usual disk. */
    private static final int ALIGNMENT = 4096;

    private static final int BUFFER_BYTES = 1 << 20;

    private final Queue<ByteBuffer> idleBuffers = new ConcurrentLinkedQueue<>();
    private volatile @Nullable OpenOption direct = directOption();

    /** Stops trying: the file system does not allow it. */
    void giveUp() {
        direct = null;
    }

    /** Returns false if that failed, for whatever reason. */
    boolean read(Path file, long position, byte[] target, int length) {
        OpenOption option = direct;
        if (option == null) {
            return false;
        }
        ByteBuffer buffer = idleBuffers.poll();
        if (buffer == null) {
            buffer = ByteBuffer.allocateDirect(BUFFER_BYTES + ALIGNMENT).alignedSlice(ALIGNMENT);
        }
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, option)) {
            for (int done = 0; done < length; ) {
                int skipped = (int) ((position + done) % ALIGNMENT);
                int wanted = Math.min(length - done, BUFFER_BYTES - skipped);
                buffer.clear().limit(Math.ceilDiv(skipped + wanted, ALIGNMENT) * ALIGNMENT);
                if (channel.read(buffer, position + done - skipped) < skipped + wanted) {
                    return false;
                }
                buffer.get(skipped, target, done, wanted);
                done += wanted;
            }
            return true;
        } catch (IOException | UnsupportedOperationException refused) {
            return false;
        } finally {
            idleBuffers.add(buffer);
        }
    }

    /** By name, because the compiler warns of the class, and not every runtime has it. */
    private static @Nullable OpenOption directOption() {
        try {
            return (OpenOption) Class.forName("com.sun.nio.file.ExtendedOpenOption")
                    .getField("DIRECT")
                    .get(null);
        } catch (ReflectiveOperationException missing) {
            return null;
        }
    }
}
