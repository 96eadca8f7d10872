package dev.silt.engine.buffer;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The decisions of the scheduler. It is always asked under the buffer manager's lock. */
public interface ScanPolicy {
    /** The score of a slice that must stay. */
    double EXEMPT = Double.POSITIVE_INFINITY;

    /** A need that {@linkplain Need#wantsLoad wants a load}, or null to leave the disk idle. */
    @Nullable
    Need nextToLoad(List<ScheduledScan> scans);

    /** What to load for a need: at least its own slices. */
    Collection<Slice> slicesToLoad(Need need);

    /** An available need to hand to a worker, or null to let it wait. */
    @Nullable
    Need nextToUse(ScheduledScan scan);

    /** The worth of a slice that some scan needs. Lowest goes first, and 0 ranks with those that no scan needs. */
    double keep(Slice slice);
}
