package dev.silt.api.importer;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The heap that imports share. One that finds too little of it free waits for others to end. */
final class ImportMemory {
    private static final int MEBIBYTE = 1 << 20;
    private static final long CHECK_MILLIS = 100;

    /** One import's part. */
    final class Share implements AutoCloseable {
        private final Cancellation cancellation;
        private int heldMebibytes;

        private Share(Cancellation cancellation) {
            this.cancellation = cancellation;
        }

        /** Gives back what it holds before it waits, so that two imports never wait for each other. */
        void growTo(long bytes) {
            long wanted = Math.ceilDiv(bytes, MEBIBYTE);
            if (wanted > totalMebibytes) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        ("a row group of the file takes %d MiB to read, and imports have %d:"
                                        + " write smaller row groups, or raise --memory")
                                .formatted(wanted, totalMebibytes));
            }
            if (wanted > heldMebibytes) {
                close();
                await((int) wanted);
                heldMebibytes = (int) wanted;
            }
        }

        private void await(int mebibytes) {
            try {
                while (!free.tryAcquire(mebibytes, CHECK_MILLIS, TimeUnit.MILLISECONDS)) {
                    cancellation.check();
                }
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
                throw new SiltException(ErrorCode.CANCELLED, "the import was interrupted", interrupted);
            }
        }

        @Override
        public void close() {
            free.release(heldMebibytes);
            heldMebibytes = 0;
        }
    }

    private final int totalMebibytes;
    private final Semaphore free;

    ImportMemory(long bytes) {
        totalMebibytes = Math.clamp(bytes / MEBIBYTE, 1, Integer.MAX_VALUE);
        free = new Semaphore(totalMebibytes);
    }

    Share share(Cancellation cancellation) {
        return new Share(cancellation);
    }
}
