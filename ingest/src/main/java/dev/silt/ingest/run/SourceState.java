package dev.silt.ingest.run;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a source is doing, as {@code system.sources} and the metrics tell it. */
public enum SourceState {
    RUNNING,
    WAITING,
    PAUSED,
    STOPPED;

    public static SourceState of(@Nullable String error, boolean paused, @Nullable String waitingFor) {
        if (error != null) {
            return STOPPED;
        }
        if (paused) {
            return PAUSED;
        }
        return waitingFor == null ? RUNNING : WAITING;
    }

    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
