package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** One query's part of the budget, and what it does when there is no more: spill, wait or fail. */
final class QueryMemory {
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long PATIENCE_SECONDS = 20;

    private enum Ticket {
        NONE,
        HELD,
        RETURNED
    }

    private final MemoryBudget budget;
    private final Cancellation cancellation;
    private final AtomicLong reserved = new AtomicLong();
    private final AtomicLong used = new AtomicLong();
    private final AtomicLong peak = new AtomicLong();
    private volatile Ticket ticket = Ticket.NONE;

    QueryMemory(MemoryBudget budget, Cancellation cancellation) {
        this.budget = budget;
        this.cancellation = cancellation;
    }

    long peakBytes() {
        return peak.get();
    }

    void noteUse(long bytes) {
        peak.accumulateAndGet(used.addAndGet(bytes), Math::max);
    }

    /** Takes memory that the query cannot do without. Only one query can hold half, so the others wait for it to go. */
    void reserve(long bytes) {
        for (long waited = 0; !tryReserve(bytes, budget.ceilingFor(reserved.get() + bytes)); waited += POLL_NANOS) {
            if (reserved.get() + bytes > budget.limitBytes() / 2) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        ("the query does not fit in the %d MB that running queries share, and cannot spill further:"
                                        + " a window's partition, a group's listed values and a scalar subquery's key"
                                        + " must each fit; narrow it, or raise --memory")
                                .formatted(budget.limitBytes() >> 20));
            }
            if (waited > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
                throw new SiltException(
                        ErrorCode.OVERLOADED,
                        "other queries have held all memory for %d s: try again shortly".formatted(PATIENCE_SECONDS));
            }
            pause();
        }
    }

    /** Takes {@code bytes} more for an operator that would then hold {@code claimBytes}, and could spill instead. */
    boolean tryClaim(long bytes, long claimBytes) {
        long after = reserved.get() + bytes;
        boolean assured = budget.isSmall(after) || (ticket != Ticket.NONE && claimBytes <= budget.floorBytes());
        return tryReserve(bytes, assured ? budget.ceilingFor(after) : budget.ceilingForClaim(claimBytes));
    }

    void release(long bytes) {
        reserved.addAndGet(-bytes);
        budget.release(bytes);
    }

    synchronized boolean tryAdmitToSpill() {
        if (ticket == Ticket.NONE && budget.spillTickets.tryAcquire()) {
            ticket = Ticket.HELD;
        }
        return ticket != Ticket.NONE;
    }

    void returnTicket() {
        if (ticket == Ticket.HELD) {
            ticket = Ticket.RETURNED;
            budget.spillTickets.release();
        }
    }

    void pause() {
        cancellation.check();
        LockSupport.parkNanos(POLL_NANOS);
    }

    void close() {
        returnTicket();
        release(reserved.get());
    }

    private boolean tryReserve(long bytes, long ceiling) {
        boolean granted = budget.tryReserve(bytes, ceiling);
        if (granted) {
            reserved.addAndGet(bytes);
        }
        return granted;
    }
}
