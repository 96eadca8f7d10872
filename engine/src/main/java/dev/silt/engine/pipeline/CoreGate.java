package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets only as many long queries run as there are cores, so that short queries and ingest find few threads in their
 * way. A query starts at once, and after a moment needs a lease to go on. Leases expire by themselves, so a query that
 * waits for its reader, the disk or memory keeps no core.
 */
final class CoreGate {
    static final long FREE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    static final long LEASE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    /** Leases go to the query that has had fewest, but one in this many to the one that has waited longest. */
    static final int SENIORITY_PERIOD = 4;

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final Comparator<Turn> LEAST_SERVED = Comparator.comparingLong(turn -> turn.leases);

    private final LongSupplier clock;
    private final ReentrantLock lock = new ReentrantLock();
    private final @Nullable Turn[] holders;
    private final List<Turn> waiting = new ArrayList<>();
    private long granted;

    CoreGate(int cores, LongSupplier clock) {
        this.clock = clock;
        holders = new Turn[cores];
    }

    Turn enter(Cancellation cancellation) {
        return new Turn(cancellation);
    }

    int waitingQueries() {
        lock.lock();
        try {
            return waiting.size();
        } finally {
            lock.unlock();
        }
    }

    private void dispatch() {
        long now = clock.getAsLong();
        for (int core = 0; core < holders.length; core++) {
            Turn holder = holders[core];
            if (holder != null && now - holder.leaseEnd >= 0) {
                holders[core] = null;
            }
        }
        for (int core = 0; core < holders.length && !waiting.isEmpty(); core++) {
            if (holders[core] == null) {
                Turn next =
                        ++granted % SENIORITY_PERIOD == 0 ? waiting.getFirst() : Collections.min(waiting, LEAST_SERVED);
                holders[core] = next;
                next.leases++;
                next.leaseEnd = now + LEASE_NANOS;
                next.wake.signalAll();
                dequeue(next);
            }
        }
    }

    /** The head of the queue is the one that watches for expired leases, so a new head must learn that it is. */
    private void dequeue(Turn turn) {
        int place = waiting.indexOf(turn);
        if (place >= 0) {
            waiting.remove(place);
        }
        if (place == 0 && !waiting.isEmpty()) {
            waiting.getFirst().wake.signal();
        }
    }

    /** One query's standing at the gate, which all its workers share. */
    final class Turn {
        private final Cancellation cancellation;
        private final Condition wake = lock.newCondition();
        private volatile long leaseEnd = clock.getAsLong() + FREE_NANOS;
        private volatile boolean queuedOnce;
        private long leases;

        private Turn(Cancellation cancellation) {
            this.cancellation = cancellation;
        }

        /** Throws if the query must stop, and otherwise returns once it may go on. */
        void check() {
            cancellation.check();
            if (clock.getAsLong() - leaseEnd >= 0) {
                renew();
            }
        }

        void checkWhileWaiting() {
            cancellation.check();
        }

        /** Frees the core for another query. This one may still use what is left of its lease. */
        void standAside() {
            cancellation.check();
            if (!queuedOnce) {
                return;
            }
            lock.lock();
            try {
                Arrays.setAll(holders, core -> holders[core] == this ? null : holders[core]);
                dispatch();
            } finally {
                lock.unlock();
            }
        }

        void leave() {
            if (!queuedOnce) {
                return;
            }
            lock.lock();
            try {
                leaseEnd = clock.getAsLong();
                dequeue(this);
                dispatch();
            } finally {
                lock.unlock();
            }
        }

        private void renew() {
            lock.lock();
            try {
                if (clock.getAsLong() - leaseEnd < 0) {
                    return;
                }
                queuedOnce = true;
                if (!waiting.contains(this)) {
                    waiting.add(this);
                }
                long before = leases;
                for (dispatch(); leases == before; dispatch()) {
                    cancellation.check();
                    wake.awaitNanos(waiting.indexOf(this) == 0 ? LEASE_NANOS / 2 : POLL_NANOS);
                }
            } catch (InterruptedException interruption) {
                Thread.currentThread().interrupt();
                throw new SiltException(ErrorCode.CANCELLED, "the query was interrupted", interruption);
            } finally {
                lock.unlock();
            }
        }
    }
}
