package dev.silt.trino.read;

import dev.silt.trino.client.Cluster;
import io.trino.spi.Page;
import io.trino.spi.connector.ConnectorPageSource;
import io.trino.spi.connector.MemoryContext;
import io.trino.spi.connector.SourcePage;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Reads one page ahead on another thread, so that Trino's threads never wait for the network. */
final class SiltPageSource implements ConnectorPageSource {
    private final PageReader reader;
    private final int[] channels;
    private final Executor threads;
    private final MemoryContext memory;
    private final LongAdder readNanos = new LongAdder();
    private CompletableFuture<Optional<Page>> ahead;
    private boolean finished;

    SiltPageSource(PageReader reader, int[] channels, Executor threads, MemoryContext memory) {
        this.reader = reader;
        this.channels = channels;
        this.threads = threads;
        this.memory = memory;
        ahead = CompletableFuture.supplyAsync(this::read, threads);
    }

    @Override
    public @Nullable SourcePage getNextSourcePage() {
        if (finished || !ahead.isDone()) {
            return null;
        }
        Page page = Cluster.join(ahead).orElse(null);
        if (page == null) {
            finished = true;
            return null;
        }
        // The next page is about as large, and is held twice while it is decoded.
        memory.setBytes(2 * page.getRetainedSizeInBytes());
        ahead = CompletableFuture.supplyAsync(this::read, threads);
        return SourcePage.create(page.getColumns(channels));
    }

    /** A failure only unblocks, to be thrown by the next call for a page. */
    @Override
    public CompletableFuture<?> isBlocked() {
        return ahead.handle((_, _) -> true);
    }

    @Override
    public boolean isFinished() {
        return finished;
    }

    @Override
    public long getCompletedBytes() {
        return reader.bytesReceived();
    }

    @Override
    public long getReadTimeNanos() {
        return readNanos.sum();
    }

    @Override
    public void close() {
        finished = true;
        reader.close();
        memory.setBytes(0);
    }

    private Optional<Page> read() {
        long started = System.nanoTime();
        try {
            return Optional.ofNullable(reader.next());
        } finally {
            readNanos.add(System.nanoTime() - started);
        }
    }
}
