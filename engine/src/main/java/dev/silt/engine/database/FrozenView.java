package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;

/** A view derived from a transaction or a snapshot. It pins nothing, and can be read for as long as that is open. */
final class FrozenView extends ReadView {
    private final Catalog catalog;

    FrozenView(Catalog catalog) {
        this.catalog = catalog;
    }

    @Override
    Catalog catalog() {
        return catalog;
    }

    @Override
    public void close() {}
}
