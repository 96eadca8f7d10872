package dev.silt.checkpointer;

import dev.silt.engine.table.Table;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** Tells which tables have stopped gathering changes. It only steers effort, so a near miss does no harm. */
final class Quiescence {
    private record Seen(long pendingChanges, long grewAtNanos) {}

    private final Duration settleTime;
    private Map<Long, Seen> seen = Map.of();

    Quiescence(Duration settleTime) {
        this.settleTime = settleTime;
    }

    void observe(Collection<Table> tables) {
        Map<Long, Seen> now = new HashMap<>();
        for (Table table : tables) {
            Seen last = seen.get(table.id());
            long pending = table.pendingChanges();
            long grewAt = last == null || pending > last.pendingChanges() ? System.nanoTime() : last.grewAtNanos();
            now.put(table.id(), new Seen(pending, grewAt));
        }
        seen = now;
    }

    boolean isSettled(Table table) {
        Seen last = seen.get(table.id());
        return last != null && System.nanoTime() - last.grewAtNanos() >= settleTime.toNanos();
    }
}
