package dev.silt.engine.pipeline;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that all running queries may hold together in hash tables, sorts and other state that grows. Operators
 * that could spill get three quarters of it, large queries seven eighths, and only small queries the rest.
 */
public final class MemoryBudget {
    private static final int SPILLING_QUERIES = 4;

    private final long limitBytes;
    private final AtomicLong reserved = new AtomicLong();

    /** More queries spilling at once would each get too little memory to do it well. */
    final Semaphore spillTickets = new Semaphore(SPILLING_QUERIES);

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    public long reservedBytes() {
        return reserved.get();
    }

    public long limitBytes() {
        return limitBytes;
    }

    /** How full a query that would hold this much may make the budget. */
    long ceilingFor(long queryBytes) {
        return isSmall(queryBytes) ? limitBytes : limitBytes - limitBytes / 8;
    }

    boolean isSmall(long queryBytes) {
        return queryBytes <= limitBytes / 128;
    }

    /** What an operator of a spilling query gets however much others have claimed. */
    long floorBytes() {
        return limitBytes / 32;
    }

    /** How full a claim of this size may make the budget. It leaves a third of its size for those that follow. */
    long ceilingForClaim(long claimBytes) {
        return limitBytes - limitBytes / 4 - claimBytes / 3;
    }

    boolean tryReserve(long bytes, long ceiling) {
        long before;
        do {
            before = reserved.get();
            if (before + bytes > ceiling) {
                return false;
            }
        } while (!reserved.compareAndSet(before, before + bytes));
        return true;
    }

    void release(long bytes) {
        reserved.addAndGet(-bytes);
    }
}
