package dev.silt.engine.spill;

import dev.silt.engine.pipeline.StoredRows;

/** Keeps a subplan's rows for the rest of the query, in memory or on disk. */
public final class SharedRows {
    private SharedRows() {}

    public static Rows keep(Spills spills, RowShape shape, Rows input) {
        // It stays open: the end of the query frees its memory and its file.
        Holding held = new Holding(spills, shape, Footprint.COPY, () -> Partitioner.NONE);
        input.into(held);
        if (held.overflowed()) {
            return held.toDisk().whole();
        }
        StoredRows rows = held.collector().finish(false);
        held.scope().memory().settle();
        return sink -> rows.emit(spills.query(), null, 0, rows.count(), sink);
    }
}
