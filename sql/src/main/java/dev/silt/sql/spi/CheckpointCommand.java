package dev.silt.sql.spi;

import org.jspecify.annotations.Nullable;

/** What CHECKPOINT does. */
@FunctionalInterface
public interface CheckpointCommand {
    /** Returns when the table, or with null every table, has no change pending from before the call. */
    void checkpoint(@Nullable String table);
}
