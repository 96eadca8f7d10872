package dev.silt.ingest.run;

import dev.silt.ingest.definition.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** How far a source has come and what is in its way, as its threads tell everyone else. */
public final class Progress {
    private volatile Map<TopicPartition, Position> positions = Map.of();
    private volatile long records;
    private volatile boolean paused;
    private volatile @Nullable String error;
    private volatile @Nullable String readerWaitsFor;
    private volatile @Nullable String committerWaitsFor;
    private long version;

    /** Everything before these positions is visible. */
    public Map<TopicPartition, Position> positions() {
        return positions;
    }

    public long records() {
        return records;
    }

    public boolean isPaused() {
        return paused;
    }

    /** Why the source has stopped; null if it has not. */
    public @Nullable String error() {
        return error;
    }

    public @Nullable String waitingFor() {
        String committer = committerWaitsFor;
        return committer != null ? committer : readerWaitsFor;
    }

    /** Rises with each commit, pause and stop. */
    public synchronized long version() {
        return version;
    }

    public synchronized void awaitChange(long seenVersion, long deadlineNanos) throws InterruptedException {
        while (version == seenVersion && deadlineNanos - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
        }
    }

    void load(Map<TopicPartition, Position> stored, long recordCount, boolean isPaused) {
        positions = Map.copyOf(stored);
        records = recordCount;
        paused = isPaused;
        readerWaitsFor = null;
        committerWaitsFor = null;
        changed();
    }

    void committed(Map<TopicPartition, Position> advanced, long recordCount) {
        Map<TopicPartition, Position> merged = new HashMap<>(positions);
        merged.putAll(advanced);
        records = recordCount;
        positions = merged;
        changed();
    }

    void setError(@Nullable String message) {
        error = message;
        changed();
    }

    void setReaderWaitsFor(@Nullable String what) {
        readerWaitsFor = what;
    }

    void setCommitterWaitsFor(@Nullable String what) {
        committerWaitsFor = what;
    }

    private synchronized void changed() {
        version++;
        notifyAll();
    }
}
