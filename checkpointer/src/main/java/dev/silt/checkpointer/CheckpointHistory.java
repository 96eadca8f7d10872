package dev.silt.checkpointer;

import dev.silt.engine.database.Maintenance;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The latest steps of checkpoints since the start. */
public final class CheckpointHistory {
    static final int KEPT = 1000;

    /**
     * One finished step.
     *
     * @param kind {@code rewrite}, {@code rewrite_index} or {@code persist}
     * @param table null for a persist, as is the cause
     * @param rowGroups how many were replaced
     */
    public record Step(
            long id,
            Instant finishedAt,
            String kind,
            @Nullable String table,
            @Nullable String cause,
            long rowGroups,
            long changes,
            long bytes,
            long nanos) {}

    private final Deque<Step> steps = new ArrayDeque<>();
    private long lastId;

    /** Oldest first. */
    public synchronized List<Step> steps() {
        return List.copyOf(steps);
    }

    synchronized void rewrote(String table, int part, String cause, Maintenance.Rewritten done, long nanos) {
        String kind = part == 0 ? "rewrite" : "rewrite_index";
        add(new Step(
                ++lastId, Instant.now(), kind, table, cause, done.segments(), done.changes(), done.bytes(), nanos));
    }

    synchronized void persisted(long bytes, long nanos) {
        add(new Step(++lastId, Instant.now(), "persist", null, null, 0, 0, bytes, nanos));
    }

    private void add(Step step) {
        steps.addLast(step);
        if (steps.size() > KEPT) {
            steps.removeFirst();
        }
    }
}
