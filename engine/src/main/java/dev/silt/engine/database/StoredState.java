package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.CommitFormat;
import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.log.LogReader;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What a data folder holds: its manifest, with the log after it replayed. Reading it changes nothing. */
final class StoredState {
    final Manifest manifest;
    final long manifestCommit;
    final LogReader.End logEnd;
    /** What the manifest and the log name, with a hold for each mention. */
    final List<DataFile> files = new ArrayList<>();

    private Catalog catalog;

    StoredState(DataFolder folder, Store store, int writeLayerEntries) throws IOException {
        manifest = new Manifest(store, folder.root());
        Manifest.Contents contents = manifest.read();
        manifestCommit = contents.commitNumber();
        catalog = contents.catalog();
        catalog.tables().stream().flatMap(Table::files).forEach(files::add);
        logEnd = LogReader.read(
                store.files(),
                folder.log(),
                manifestCommit,
                (file, payload) -> replay(file, payload, store, writeLayerEntries));
    }

    Catalog catalog() {
        return catalog;
    }

    private void replay(Path file, byte[] payload, Store store, int writeLayerEntries) {
        catalog = ByteSource.decode(file, payload, input -> {
            Commit commit = CommitFormat.read(input, store, catalog);
            files.addAll(commit.files());
            return Timeline.propagateFull(catalog.after(commit), commit, writeLayerEntries, Timeline.NO_TABLE);
        });
    }
}
