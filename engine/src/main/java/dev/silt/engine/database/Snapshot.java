package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.table.Table;

/** A view that never changes. Any number of threads may read it. */
public final class Snapshot extends ReadView {
    private final Catalog catalog;
    private final Pin pin;

    Snapshot(Catalog catalog, Pin pin) {
        this.catalog = catalog;
        this.pin = pin;
    }

    /** This view with another version of one table. It can be read for as long as the snapshot is open. */
    public ReadView with(Table table) {
        return new FrozenView(catalog().with(table));
    }

    @Override
    Catalog catalog() {
        pin.checkValid();
        return catalog;
    }

    @Override
    public void close() {
        pin.end();
    }
}
