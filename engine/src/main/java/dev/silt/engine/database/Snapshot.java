package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.table.Table;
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

    /** This view with another version of one table. It can be read for as long as the snapshot is open. */
    public ReadView with(Table table) {
        return new FrozenView(catalog.with(table));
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
