package dev.silt.engine.database;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Judges a history by what its clients saw, knowing nothing of the engine. Each write stores a value of its own, after
 * reading the one that it replaces. So every read names its writer, and each key's versions form a chain.
 */
final class HistoryChecker {
    enum Anomaly {
        /** A value of a transaction that did not commit, or that its writer went on to replace. */
        DIRTY_READ,
        /** Two commits replaced one version. */
        LOST_UPDATE,
        /** A transaction saw an effect of another, and missed that one's write or one that it had seen. */
        READ_SKEW,
        /** A transaction missed a commit that was acknowledged before it began. */
        STALE_READ
    }

    record Access(int key, long value) {}

    /** What one transaction did. The times come from one counter. */
    static final class Attempt {
        /** Not those of its own writes. */
        final List<Access> reads = new ArrayList<>();

        final Map<Integer, Long> replaced = new HashMap<>();
        final Map<Integer, Long> lastWrites = new HashMap<>();
        long begunAt;
        /** After its last read, and before its commit: so a writer comes before those who read its values. */
        long finishedAt;

        long acknowledgedAt;
        boolean committed;
    }

    /** A committed value's place in its key's chain, and the latest place in each chain that its writer depends on. */
    private static final class Written {
        final int place;
        final int[] past;

        Written(int place, int[] past) {
            this.place = place;
            this.past = past;
        }
    }

    static final long INITIAL_VALUE = 0;

    private HistoryChecker() {}

    static Set<Anomaly> check(List<Attempt> history, int keys) {
        Set<Anomaly> found = EnumSet.noneOf(Anomaly.class);
        Map<Access, Attempt> replacers = new HashMap<>();
        for (Attempt attempt : history) {
            attempt.replaced.forEach((key, old) -> {
                if (attempt.committed && replacers.put(new Access(key, old), attempt) != null) {
                    found.add(Anomaly.LOST_UPDATE);
                }
            });
        }
        Map<Access, Written> versions = new HashMap<>();
        for (int key = 0; key < keys; key++) {
            versions.put(new Access(key, INITIAL_VALUE), new Written(0, new int[keys]));
        }
        for (Attempt attempt : history.stream()
                .sorted(Comparator.comparingLong(each -> each.finishedAt))
                .toList()) {
            if (!versions.keySet().containsAll(attempt.reads)) {
                found.add(Anomaly.DIRTY_READ);
                continue;
            }
            int[] past = pastOf(attempt, versions, keys);
            for (Access read : attempt.reads) {
                Attempt replacer = replacers.get(read);
                if (versions.get(read).place < past[read.key]) {
                    found.add(Anomaly.READ_SKEW);
                }
                if (replacer != null && replacer.acknowledgedAt < attempt.begunAt) {
                    found.add(Anomaly.STALE_READ);
                }
            }
            if (attempt.committed) {
                attempt.lastWrites.forEach(
                        (key, value) -> versions.put(new Access(key, value), new Written(++past[key], past)));
            }
        }
        return found;
    }

    private static int[] pastOf(Attempt attempt, Map<Access, Written> versions, int keys) {
        int[] past = new int[keys];
        for (Access read : attempt.reads) {
            for (int key = 0; key < keys; key++) {
                past[key] = Math.max(past[key], versions.get(read).past[key]);
            }
        }
        return past;
    }
}
