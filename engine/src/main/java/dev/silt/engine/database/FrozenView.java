package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;

/** What a transaction saw at one moment. It pins nothing, and can be read for as long as the transaction is open. */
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
