package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.table.Table;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Holds the files of a run of versions that all have the same ones, so that a reader pins them with one counter. */
final class FileEpoch {
    private final List<DataFile> files;
    // The first pin is the timeline's, until a later epoch is published.
    private final AtomicInteger pins = new AtomicInteger(1);
    private volatile @Nullable FileEpoch next;

    FileEpoch(Catalog catalog) {
        files = catalog.tables().stream().flatMap(Table::files).toList();
        files.forEach(DataFile::retain);
        // Whatever renames a table or gives it a file also starts an epoch.
        catalog.labelFiles();
    }

    List<DataFile> files() {
        return files;
    }

    FileEpoch succeededBy(Catalog catalog) {
        FileEpoch successor = new FileEpoch(catalog);
        next = successor;
        return successor;
    }

    /** Fails only if a later epoch has been published. */
    boolean tryPin() {
        return pins.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    void unpin() {
        if (pins.decrementAndGet() == 0) {
            files.forEach(DataFile::release);
        }
    }

    /** Gives up the timeline's pin, and returns the next epoch. */
    FileEpoch retire() {
        FileEpoch successor = Objects.requireNonNull(next);
        next = null;
        unpin();
        return successor;
    }
}
