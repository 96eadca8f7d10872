package dev.silt.checkpointer;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.Maintenance;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps pending changes, their memory and the log bounded, by rewriting the row groups where that pays most. */
public final class Checkpointer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpointer.class);
    private static final Duration POLL_TIME = Duration.ofMillis(50);
    private static final Duration RETRY_TIME = Duration.ofSeconds(2);
    /** Rewrites that are not yet due take a fifth of one core at most. */
    private static final int REST_PER_WORK = 4;

    private static final long QUICKLY_PERSISTED_BYTES = 32L << 20;
    private static final int MAX_PERSIST_DELAY = 4;

    private final Database database;
    private final Maintenance maintenance;
    private final CheckpointPolicy policy;
    private final RunPlanner planner;
    private final CheckpointMetrics metrics;
    private final CheckpointHistory history = new CheckpointHistory();
    private final Quiescence quiescence;
    private final Ages ages = new Ages();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final Thread thread =
            Thread.ofPlatform().name("silt-checkpointer").daemon().unstarted(this::run);
    private volatile long persistedAtNanos = System.nanoTime();
    private volatile long restedAtNanos = System.nanoTime();
    private volatile @Nullable Throwable failure;

    public Checkpointer(Database database, CheckpointPolicy policy) {
        this.database = database;
        this.policy = policy;
        maintenance = database.maintenance();
        planner = new RunPlanner(database.options().rowGroupRows());
        metrics = new CheckpointMetrics(database.options().meters());
        quiescence = new Quiescence(policy.settleTime());
    }

    /** Starts the background thread. Without it, only {@link #checkpoint} rewrites anything. */
    public void start() {
        thread.start();
    }

    /** Folds every change committed so far into row groups, and cuts the log. */
    public void checkpoint() {
        maintenance.tables().forEach(this::rewriteAll);
        persist();
    }

    /** Like {@link #checkpoint()}, but the changes to other tables go to delta files. */
    public void checkpoint(String tableName) {
        Table table;
        try (Snapshot snapshot = database.snapshot()) {
            table = snapshot.table(tableName);
        }
        rewriteAll(table);
        persist();
    }

    public CheckpointHistory history() {
        return history;
    }

    /** Why the last background step failed, if it did. It is tried again shortly. */
    public @Nullable Throwable failure() {
        return failure;
    }

    @Override
    public void close() {
        stopping.countDown();
        try {
            if (thread.isAlive()) {
                thread.join();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Does the most urgent things that are due. Returns whether there were any. */
    boolean step() {
        boolean worked = false;
        quiescence.observe(maintenance.tables());
        ages.observe(maintenance.tables());
        for (Table table : maintenance.tables()) {
            CheckpointPolicy limits = limitsFor(table);
            for (int part = 0; part < table.parts().size(); part++) {
                worked |= rewriteIfDue(table, part, limits);
            }
        }
        if (maintenance.deltaBytes()
                > policy.memoryShare() * (double) database.options().deltaBytes()) {
            worked |= relieveMemory();
        }
        // A persist writes all pending changes, so the more there are, the longer superseded files wait for it.
        Duration patience = policy.settleTime()
                .multipliedBy(Math.clamp(maintenance.deltaBytes() / QUICKLY_PERSISTED_BYTES, 1, MAX_PERSIST_DELAY));
        boolean filesWait =
                maintenance.hasUnpersistedFiles() && System.nanoTime() - persistedAtNanos > patience.toNanos();
        if (filesWait || maintenance.logBytes() > Math.max(policy.logBytes(), maintenance.deltaBytes())) {
            persist();
            worked = true;
        }
        return worked;
    }

    private boolean rewriteIfDue(Table table, int part, CheckpointPolicy limits) {
        LayeredRows rows = table.parts().get(part);
        List<Segment> segments = rows.segments();
        Predicate<Segment> due = segment -> isDue(segment, 0, limits);
        if (segments.stream().noneMatch(due)) {
            if (rows.write().isEmpty()
                    || IntStream.range(0, segments.size())
                            .noneMatch(index -> isDue(segments.get(index), rows.writeEntries(index), limits))) {
                return false;
            }
            maintenance.propagate(table.id());
        }
        return round(table, part, "changes", due);
    }

    private CheckpointPolicy limitsFor(Table table) {
        if (quiescence.isSettled(table)) {
            return policy.settled();
        }
        return System.nanoTime() - restedAtNanos >= 0 ? policy.eager() : policy;
    }

    private void run() {
        try {
            Duration pause = POLL_TIME;
            while (!stopping.await(pause.toNanos(), TimeUnit.NANOSECONDS)) {
                pause = guardedStep();
            }
        } catch (InterruptedException interrupted) {
            failure = interrupted;
        }
    }

    /** On a full disk no rewrite succeeds, so the manifest that frees the log and old files must not wait for one. */
    private void makeRoom() {
        if (System.nanoTime() - persistedAtNanos > RETRY_TIME.toNanos()
                && (maintenance.hasUnpersistedFiles() || maintenance.logBytes() > 0)
                && maintenance.isDiskFull()) {
            persist();
        }
    }

    private Duration guardedStep() {
        try {
            maintenance.tidy();
            boolean worked;
            try {
                worked = step();
            } finally {
                makeRoom();
            }
            failure = null;
            return worked ? Duration.ZERO : POLL_TIME;
        } catch (RuntimeException | OutOfMemoryError cause) {
            if (failure == null) {
                LOG.error("A checkpoint failed, and will be tried again", cause);
            }
            failure = cause;
            metrics.failed();
            return RETRY_TIME;
        }
    }

    /** New rows do not wait, since they must be written once in any case. */
    private boolean isDue(Segment segment, int writeEntries, CheckpointPolicy limits) {
        int rows = segment.group().rowCount();
        return segment.slice().entryCount() + writeEntries >= limits.threshold(rows)
                && (ages.hasWaited(segment, limits.patience())
                        || segment.slice().delta() >= policy.threshold(rows));
    }

    private boolean relieveMemory() {
        record Part(Table table, int index) {}
        Part largest = maintenance.tables().stream()
                .flatMap(table -> IntStream.range(0, table.parts().size()).mapToObj(index -> new Part(table, index)))
                .max(Comparator.comparingLong(
                        part -> part.table().parts().get(part.index()).deltaBytes()))
                .orElse(null);
        if (largest == null) {
            return false;
        }
        maintenance.propagate(largest.table().id());
        return round(largest.table(), largest.index(), "memory", _ -> true);
    }

    /** Rewrites each group that has changes now. Those that arrive meanwhile wait, so that this ends under ingest. */
    private void rewriteAll(Table table) {
        maintenance.propagate(table.id());
        maintenance.tables().stream()
                .filter(newest -> newest.id() == table.id())
                .forEach(newest -> {
                    for (int part = 0; part < newest.parts().size(); part++) {
                        Set<RowGroup> due = newest.parts().get(part).segments().stream()
                                .filter(segment -> !segment.slice().isEmpty())
                                .map(Segment::group)
                                .collect(Collectors.toSet());
                        // A rewrite can return the group that it was given, so the rounds are counted as well.
                        int rounds = 0;
                        while (rounds < due.size()
                                && round(table, part, "command", segment -> due.contains(segment.group()))) {
                            rounds++;
                        }
                    }
                });
    }

    private boolean round(Table table, int part, String trigger, Predicate<Segment> due) {
        long start = System.nanoTime();
        Maintenance.Rewritten done = maintenance.rewrite(table.id(), part, segments -> planner.plan(segments, due));
        if (done.segments() == 0) {
            return false;
        }
        long end = System.nanoTime();
        metrics.rewrote(trigger, done, end - start);
        history.rewrote(table.schema().name(), part, trigger, done, end - start);
        restedAtNanos = end + REST_PER_WORK * (end - start);
        return true;
    }

    private void persist() {
        long start = System.nanoTime();
        long deltaBytes = maintenance.persist();
        persistedAtNanos = System.nanoTime();
        metrics.persisted(deltaBytes, persistedAtNanos - start);
        history.persisted(deltaBytes, persistedAtNanos - start);
    }
}
