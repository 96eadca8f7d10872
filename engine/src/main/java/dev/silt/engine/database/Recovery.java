package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.CommitFormat;
import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.Table;
import java.io.DataInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Opens a data folder: reads the manifest, replays the log after it, and deletes what a crash left behind. */
final class Recovery {
    final Manifest manifest;
    final WriteAheadLog log;
    final Timeline timeline;

    private final Store store;
    private final int writeLayerEntries;
    private final List<DataFile> durableFiles = new ArrayList<>();
    private Catalog catalog;
    private long commitNumber;

    Recovery(Path directory, Store store, DatabaseOptions options) throws IOException {
        this.store = store;
        writeLayerEntries = options.writeLayerEntries();
        FileSystem files = store.files();
        Path logDirectory = directory.resolve("log");
        files.createDirectories(logDirectory);
        manifest = new Manifest(store, directory);
        // Files without a manifest are a damaged database, not a new one.
        if (!files.exists(Manifest.pathIn(directory))
                && files.list(logDirectory).isEmpty()
                && files.list(store.directory()).isEmpty()) {
            manifest.write(Catalog.EMPTY, 0);
        }
        // A process that was killed may have renamed the manifest without syncing, and old files are about to go.
        files.syncDirectory(directory);
        Manifest.Contents contents = manifest.read();
        catalog = contents.catalog();
        commitNumber = contents.commitNumber();
        catalog.tables().stream().flatMap(Table::files).forEach(durableFiles::add);

        log = new WriteAheadLog(files, logDirectory, commitNumber, this::replay, options.meters());
        timeline = new Timeline(catalog, commitNumber, durableFiles, log, writeLayerEntries);
        log.cut(contents.commitNumber());
        manifest.deleteOldDeltas();
        deleteOrphans();
    }

    private void replay(DataInput payload) throws IOException {
        Commit commit = CommitFormat.read(payload, store);
        durableFiles.addAll(commit.files());
        catalog = Timeline.propagateFull(catalog.after(commit), commit, writeLayerEntries, -1);
        commitNumber++;
    }

    private void deleteOrphans() throws IOException {
        Set<Long> needed = durableFiles.stream().map(DataFile::number).collect(Collectors.toSet());
        for (Path file : store.files().list(store.directory())) {
            long number = FileFormat.ROW_GROUP.numberOf(file);
            if (number >= 0 && !needed.contains(number)) {
                store.files().delete(file);
            }
        }
    }
}
