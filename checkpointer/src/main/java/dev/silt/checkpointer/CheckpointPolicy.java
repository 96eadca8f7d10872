package dev.silt.checkpointer;

import java.time.Duration;

/**
 * When the background checkpointer acts.
 *
 * @param changedShare a row group is worth rewriting once its pending changes are this share of its rows
 *     (a quarter of it while the checkpointer has time to spare, since pending changes slow queries)
 * @param minimumChanges and at least this many, since each rewrite has a fixed cost
 * @param patience changes to stored rows wait this long for more, so that a hot group is not rewritten again and again
 * @param memoryShare above this share of the budget for deltas, the groups with most changes are rewritten anyway
 * @param logBytes the log is cut when it is longer than this, and than the deltas that a cut must write
 * @param settleTime a table that has not changed for this long is rewritten at a tenth of the usual thresholds, and
 *     superseded files wait no longer than this for the manifest that frees them
 */
public record CheckpointPolicy(
        double changedShare,
        int minimumChanges,
        Duration patience,
        double memoryShare,
        long logBytes,
        Duration settleTime) {
    public static CheckpointPolicy defaults() {
        return new CheckpointPolicy(0.4, 16_384, Duration.ofSeconds(15), 0.6, 256L << 20, Duration.ofSeconds(15));
    }

    CheckpointPolicy eager() {
        return new CheckpointPolicy(changedShare / 4, minimumChanges / 2, patience, memoryShare, logBytes, settleTime);
    }

    CheckpointPolicy settled() {
        return new CheckpointPolicy(
                changedShare / 10, minimumChanges / 10, Duration.ZERO, memoryShare, logBytes, settleTime);
    }

    /** The pending changes that make a group of this size worth rewriting. */
    long threshold(int groupRows) {
        return Math.max(1, Math.max(minimumChanges, (long) (changedShare * groupRows)));
    }
}
