package dev.silt.engine.pipeline;

/**
 * The memory of one operator. It may claim ahead what it will need to finish, so that it learns in time that it must
 * spill. It holds the greater of its claim and its accounts' sum.
 */
public final class MemoryScope {
    private final QueryMemory query;
    private volatile long usedBytes;
    private volatile long claimedBytes;

    MemoryScope(QueryMemory query) {
        this.query = query;
    }

    public long usedBytes() {
        return usedBytes;
    }

    /** False if the operator must spill instead. While too many other queries spill, it waits for them or for room. */
    public boolean tryClaim(long bytes) {
        while (bytes > claimedBytes && !raiseClaim(bytes + bytes / 16) && !raiseClaim(bytes)) {
            if (query.tryAdmitToSpill()) {
                return raiseClaim(bytes);
            }
            query.pause();
        }
        return true;
    }

    /** Gives back what was claimed and not used. */
    public synchronized void settle() {
        query.release(heldBytes() - usedBytes);
        claimedBytes = 0;
    }

    synchronized void adjust(long bytes) {
        long change = Math.max(claimedBytes, usedBytes + bytes) - heldBytes();
        if (change > 0) {
            query.reserve(change);
        } else if (change < 0) {
            query.release(-change);
        }
        usedBytes += bytes;
        query.noteUse(bytes);
    }

    synchronized void close() {
        settle();
        adjust(-usedBytes);
    }

    private synchronized boolean raiseClaim(long bytes) {
        if (bytes > heldBytes() && !query.tryClaim(bytes - heldBytes(), bytes)) {
            return false;
        }
        claimedBytes = Math.max(claimedBytes, bytes);
        return true;
    }

    private long heldBytes() {
        return Math.max(claimedBytes, usedBytes);
    }
}
