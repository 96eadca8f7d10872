package dev.silt.ingest.run;

import java.util.concurrent.atomic.AtomicInteger;

/** Divides the memory for Kafka's records among the sources that are running. */
public final class Allowance {
    /** Larger deliveries are no faster, and smaller ones would spend their time on syncs. */
    private static final long MOST_BYTES = 64L << 20;

    private static final long LEAST_BYTES = 256L << 10;

    private final long totalBytes;
    private final AtomicInteger readers = new AtomicInteger();

    public Allowance(long totalBytes) {
        this.totalBytes = totalBytes;
    }

    /** A source holds its allowance about four times over: fetched, waiting, decoded and being committed. */
    public static Allowance ofHeap() {
        return new Allowance(Runtime.getRuntime().maxMemory() / 24);
    }

    void join() {
        readers.incrementAndGet();
    }

    void leave() {
        readers.decrementAndGet();
    }

    /** One source's share. It moves by halves, since a change may cost each source a new consumer. */
    long bytes() {
        int shares = Integer.highestOneBit(2 * Math.max(1, readers.get()) - 1);
        return Math.clamp(totalBytes / shares, LEAST_BYTES, MOST_BYTES);
    }
}
