package dev.silt.engine.database;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An open view's hold on its files, which the database may take back. */
final class Pin {
    private final Set<Pin> open;
    private final FileEpoch epoch;
    private final boolean timed;
    private final long startNanos = System.nanoTime();
    private final AtomicBoolean pinned = new AtomicBoolean(true);
    private volatile @Nullable String revocation;

    /** Takes over a pin on the epoch, and is among the {@code open} ones until it ends. */
    Pin(Set<Pin> open, FileEpoch epoch, boolean timed) {
        this.open = open;
        this.epoch = epoch;
        this.timed = timed;
    }

    FileEpoch epoch() {
        return epoch;
    }

    /** Whether age alone can end it. */
    boolean isTimed() {
        return timed;
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - startNanos);
    }

    void checkValid() {
        String reason = revocation;
        if (reason != null) {
            throw new SiltException(
                    ErrorCode.SNAPSHOT_TOO_OLD, "the snapshot is too old: " + reason + "; run the transaction again");
        }
    }

    /** Under the commit lock, so that no commit names a file that is going. */
    void revoke(String reason) {
        revocation = reason;
        end();
    }

    void end() {
        if (pinned.compareAndSet(true, false)) {
            open.remove(this);
            epoch.unpin();
        }
    }
}
