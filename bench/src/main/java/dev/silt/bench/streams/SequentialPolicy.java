package dev.silt.bench.streams;

import dev.silt.engine.buffer.Need;
import dev.silt.engine.buffer.ScanPolicy;
import dev.silt.engine.buffer.ScheduledScan;
import dev.silt.engine.buffer.Slice;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The baselines in which each scan reads its row groups in order, one ahead, and the disk serves them in turn. */
final class SequentialPolicy implements ScanPolicy {
    enum Variant {
        /** Evicts what was used longest ago, as the clock algorithm finds it. */
        LRU,
        /** Also starts a scan where the running scan with the largest overlap is, and wraps around. */
        ATTACH,
        /** Evicts what will be needed last. */
        PREDICTIVE
    }

    private static final int READ_AHEAD = 2;

    private final Variant variant;
    private final Map<ScheduledScan, Integer> firstMorsels = new HashMap<>();
    /** The needs at the head of each scan, until it takes one. */
    private final Map<ScheduledScan, List<Need>> windows = new HashMap<>();

    SequentialPolicy(Variant variant) {
        this.variant = variant;
    }

    @Override
    public @Nullable Need nextToLoad(List<ScheduledScan> scans) {
        return scans.stream()
                .sorted(Comparator.comparingLong(scan -> -scan.loadsWaited()))
                .flatMap(scan -> window(scan).stream().limit(scan.isBusy() ? READ_AHEAD - 1 : READ_AHEAD))
                .filter(Need::wantsLoad)
                .findFirst()
                .orElse(null);
    }

    @Override
    public Collection<Slice> slicesToLoad(Need need) {
        return need.slices();
    }

    @Override
    public @Nullable Need nextToUse(ScheduledScan scan) {
        Need next = window(scan).getFirst();
        return next.isAvailable() ? next : null;
    }

    @Override
    public double keep(Slice slice) {
        double worth = 0;
        for (Need need : slice.needs()) {
            if (window(need.scan()).contains(need)) {
                return EXEMPT;
            }
            worth = variant == Variant.PREDICTIVE
                    ? Math.max(worth, 1 / need.scan().secondsUntil(need))
                    : 0;
        }
        return worth;
    }

    private List<Need> window(ScheduledScan scan) {
        List<Need> window = windows.get(scan);
        if (window == null || !scan.needs().containsAll(window)) {
            int first = variant == Variant.ATTACH ? firstMorsel(scan) : 0;
            window = Stream.concat(
                            scan.needs().stream().filter(need -> need.morsel() >= first),
                            scan.needs().stream().filter(need -> need.morsel() < first))
                    .limit(READ_AHEAD)
                    .toList();
            windows.put(scan, window);
        }
        return window;
    }

    private int firstMorsel(ScheduledScan scan) {
        return firstMorsels.computeIfAbsent(scan, _ -> {
            int first = 0;
            long largestOverlap = 0;
            for (Map.Entry<ScheduledScan, List<Need>> other : windows.entrySet()) {
                long overlap = scan.needs().stream()
                        .filter(need -> sharers(need).anyMatch(sharer -> sharer.scan() == other.getKey()))
                        .count();
                for (Need need : scan.needs()) {
                    if (overlap > largestOverlap && sharers(need).anyMatch(other.getValue()::contains)) {
                        largestOverlap = overlap;
                        first = need.morsel();
                    }
                }
            }
            return first;
        });
    }

    /** Every query of the experiment reads the key first, so that slice's needs are all that overlap. */
    static Stream<Need> sharers(Need need) {
        return need.slices().stream().limit(1).flatMap(slice -> slice.needs().stream());
    }
}
