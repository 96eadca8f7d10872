package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import java.util.concurrent.atomic.AtomicBoolean;

/** A view that never changes. Any number of threads may read it. */
public final class Snapshot extends ReadView {
    private final Catalog catalog;
    private final FileEpoch epoch;
    private final AtomicBoolean closed = new AtomicBoolean();

    /** Takes over a pin on the version's files. */
    Snapshot(Version version) {
        catalog = version.catalog();
        epoch = version.epoch();
    }

    @Override
    Catalog catalog() {
        return catalog;
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            epoch.unpin();
        }
    }
}
