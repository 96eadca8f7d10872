package dev.silt.server.node;

/**
 * Shares of the heap. What is left is room for the collector, the overlays of scans, Kafka's buffers, decoded vectors
 * and results. Imports borrow from that room while they run.
 */
public record HeapShares(long cacheBytes, long deltaBytes, long queryBytes, long importBytes) {
    public static final long MINIMUM_PROCESS_BYTES = 512L << 20;

    private static final long MINIMUM_OVERHEAD_BYTES = 256L << 20;

    static HeapShares of(long heapBytes) {
        long percent = heapBytes / 100;
        return new HeapShares(25 * percent, 12 * percent, 33 * percent, 20 * percent);
    }

    /** What is left of a process's memory after the JVM's own needs. bin/silt sizes the heap by the same rule. */
    public static long heapOf(long processBytes) {
        return processBytes - Math.max(MINIMUM_OVERHEAD_BYTES, processBytes / 100 * 15);
    }
}
