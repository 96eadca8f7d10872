package dev.silt.engine.buffer;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;

/** A running scan, as the scheduler and its policy see it. */
public final class ScheduledScan {
    final IntPredicate stillWants;
    final List<Need> inUse = new ArrayList<>();
    int available;
    int delivered;
    long loadsWaited;

    private final boolean inOrder;
    private final SequencedSet<Need> needs = new LinkedHashSet<>();
    private final long startNanos = System.nanoTime();

    private int wakings;

    ScheduledScan(boolean inOrder, IntPredicate stillWants) {
        this.inOrder = inOrder;
        this.stillWants = stillWants;
    }

    /** Whether its morsels must be delivered in sort order. */
    public boolean isInOrder() {
        return inOrder;
    }

    /** What it has yet to get, in sort order. */
    public SequencedSet<Need> needs() {
        return needs;
    }

    /** How many of its needs are available. */
    public int available() {
        return available;
    }

    /** Whether a worker is reading one of its morsels. */
    public boolean isBusy() {
        return !inUse.isEmpty();
    }

    /** Loads made for other scans since it last got a morsel. */
    public long loadsWaited() {
        return loadsWaited;
    }

    /** Tells its workers to look again. They wait here, since waking those of all scans would cost more than a load. */
    synchronized void wake() {
        wakings++;
        notifyAll();
    }

    synchronized int wakings() {
        return wakings;
    }

    synchronized void awaitWaking(int seen, long millis) throws InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        while (wakings == seen && deadline - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }

    /** When a scan in sort order will reach a need, at its speed so far. */
    public double secondsUntil(Need need) {
        double secondsPerMorsel = (System.nanoTime() - startNanos) / 1e9 / (delivered + 1);
        return (need.morsel() - needs.getFirst().morsel() + 1) * secondsPerMorsel;
    }
}
