package dev.silt.engine.buffer;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The relevance policy of cooperative scans, for columns. The disk serves the starved scan that is nearest its end,
 * with the row group that helps the most starved scans per byte. A scan first takes what fewest others need, so that it
 * can be evicted. Scans in sort order read ahead instead, and their slices are kept by how soon they will be reached.
 */
public final class RelevancePolicy implements ScanPolicy {
    private static final int STARVED_BELOW = 2;
    private static final int ALMOST_STARVED_BELOW = 4;
    /** What a scan that is not hungry counts for, beside one that is. */
    private static final double FED_WEIGHT = 0.05;

    /** A scan in sort order that is this far from a slice values it half as much as a starved scan would. */
    private static final double HALF_WORTH_SECONDS = 0.02;

    @Override
    public @Nullable Need nextToLoad(List<ScheduledScan> scans) {
        ScheduledScan chosen = null;
        double best = Double.NEGATIVE_INFINITY;
        for (ScheduledScan scan : scans) {
            // Short scans go first, and waiting raises a long one until its turn comes.
            double relevance =
                    (double) scan.loadsWaited() / scans.size() - scan.needs().size();
            if (relevance > best && ready(scan) < STARVED_BELOW && firstToLoad(scan) != null) {
                best = relevance;
                chosen = scan;
            }
        }
        if (chosen == null) {
            return null;
        }
        return chosen.isInOrder() ? firstToLoad(chosen) : mostHelpful(chosen);
    }

    @Override
    public Collection<Slice> slicesToLoad(Need need) {
        Set<Slice> slices = new LinkedHashSet<>(need.slices());
        for (Need other : mostShared(need).needs()) {
            if (!other.scan().isInOrder() && ready(other.scan()) < STARVED_BELOW) {
                slices.addAll(other.slices());
            }
        }
        return slices;
    }

    @Override
    public @Nullable Need nextToUse(ScheduledScan scan) {
        if (scan.isInOrder()) {
            return scan.needs().getFirst().isAvailable() ? scan.needs().getFirst() : null;
        }
        Need chosen = null;
        int fewest = Integer.MAX_VALUE;
        int unseen = scan.available();
        for (Need need : scan.needs()) {
            if (unseen == 0 || fewest <= 1) {
                break;
            }
            if (need.isAvailable()) {
                unseen--;
                int sharers =
                        need.slices().isEmpty() ? 0 : mostShared(need).needs().size();
                if (sharers < fewest) {
                    fewest = sharers;
                    chosen = need;
                }
            }
        }
        return chosen;
    }

    @Override
    public double keep(Slice slice) {
        double worth = 0;
        for (Need need : slice.needs()) {
            ScheduledScan scan = need.scan();
            if (scan.isInOrder()) {
                if (need.morsel() - scan.needs().getFirst().morsel() < STARVED_BELOW) {
                    return EXEMPT;
                }
                worth += 1 / (1 + scan.secondsUntil(need) / HALF_WORTH_SECONDS);
            } else if (need.isAvailable() && scan.available() < STARVED_BELOW) {
                return EXEMPT;
            } else {
                // Part of a row group is of no use until the rest is loaded too.
                worth += (ready(scan) < ALMOST_STARVED_BELOW ? 1 : FED_WEIGHT) * (need.isAvailable() ? 1 : 0.5);
            }
        }
        return worth;
    }

    /** The morsels that a scan can work on without the disk, counting the one at hand. */
    private static int ready(ScheduledScan scan) {
        int ready = scan.isBusy() ? 1 : 0;
        if (!scan.isInOrder()) {
            return ready + scan.available();
        }
        for (Need need : scan.needs()) {
            if (!need.isAvailable() || ++ready == STARVED_BELOW) {
                break;
            }
        }
        return ready;
    }

    private static @Nullable Need firstToLoad(ScheduledScan scan) {
        int reach = scan.isInOrder() ? STARVED_BELOW : Integer.MAX_VALUE;
        for (Need need : scan.needs()) {
            if (reach-- == 0) {
                break;
            }
            if (need.wantsLoad()) {
                return need;
            }
        }
        return null;
    }

    private static @Nullable Need mostHelpful(ScheduledScan scan) {
        Need chosen = null;
        double best = 0;
        for (Need need : scan.needs()) {
            if (need.wantsLoad()) {
                double relevance = loadRelevance(need);
                if (relevance > best) {
                    best = relevance;
                    chosen = need;
                }
            }
        }
        return chosen;
    }

    /** Scans helped, per share of the need's bytes that must be read. */
    private static double loadRelevance(Need need) {
        double helped = 0;
        for (Need other : mostShared(need).needs()) {
            helped += !other.scan().isInOrder() && ready(other.scan()) < STARVED_BELOW ? 1 : FED_WEIGHT;
        }
        long bytes = 1;
        long missingBytes = 1;
        for (Slice slice : need.slices()) {
            bytes += slice.bytes();
            missingBytes += slice.isMissing() ? slice.bytes() : 0;
        }
        return helped * (double) bytes / (double) missingBytes;
    }

    /** The slice that most scans need. Its needs stand for all that overlap this one, which saves making their union. */
    private static Slice mostShared(Need need) {
        Slice most = need.slices().getFirst();
        for (Slice slice : need.slices()) {
            if (slice.needs().size() > most.needs().size()) {
                most = slice;
            }
        }
        return most;
    }
}
