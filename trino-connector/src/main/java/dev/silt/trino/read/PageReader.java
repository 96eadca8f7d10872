package dev.silt.trino.read;

import io.trino.spi.Page;
import org.jspecify.annotations.Nullable;

/** Pages that take waiting for. One thread reads at a time, and any may close. */
interface PageReader extends AutoCloseable {
    /** Null after the last page, and only if the result was whole. */
    @Nullable
    Page next();

    long bytesReceived();

    /** Also ends a call of {@link #next} that is waiting. */
    @Override
    void close();
}
