package dev.silt.engine.buffer;

import java.util.List;

/** One morsel of one scan, until it is delivered: the slices that it reads. */
public final class Need {
    private final ScheduledScan scan;
    private final int morsel;
    private final List<Slice> slices;
    private int uncachedSlices;
    private boolean readsThrough;

    Need(ScheduledScan scan, int morsel, List<Slice> slices) {
        this.scan = scan;
        this.morsel = morsel;
        this.slices = slices;
        for (Slice slice : slices) {
            slice.needs.add(this);
            uncachedSlices += slice.isCached() ? 0 : 1;
        }
        scan.available += isAvailable() ? 1 : 0;
    }

    public ScheduledScan scan() {
        return scan;
    }

    /** Its place in the scan's sort order. */
    public int morsel() {
        return morsel;
    }

    public List<Slice> slices() {
        return slices;
    }

    public boolean isAvailable() {
        return readsThrough || uncachedSlices == 0;
    }

    /** Whether it becomes available only through a load that has not begun. */
    public boolean wantsLoad() {
        if (!isAvailable()) {
            for (Slice slice : slices) {
                if (slice.isMissing()) {
                    return true;
                }
            }
        }
        return false;
    }

    void countUncached(int change) {
        boolean before = isAvailable();
        uncachedSlices += change;
        scan.available += Boolean.compare(isAvailable(), before);
        if (isAvailable() && !before) {
            scan.wake();
        }
    }

    /** Gives up on loading: the worker will read the blocks that it needs by itself. */
    void readThrough() {
        if (!isAvailable() && scan.needs().contains(this)) {
            scan.available++;
        }
        readsThrough = true;
        scan.wake();
    }

    void withdraw() {
        scan.available -= isAvailable() ? 1 : 0;
        slices.forEach(slice -> slice.needs.remove(this));
    }
}
