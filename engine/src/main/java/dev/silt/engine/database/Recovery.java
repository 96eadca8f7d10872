package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;

/** Opens a data folder for writing: reads what it holds, and only then deletes what a crash has left behind. */
final class Recovery {
    final Manifest manifest;
    final WriteAheadLog log;
    final Timeline timeline;
    /** Whether the log has loaded or dropped files, which a new manifest may free. */
    final boolean replayedFiles;

    Recovery(DataFolder folder, Store store, DatabaseOptions options) throws IOException {
        FileSystem files = store.files();
        if (isNew(folder, files)) {
            // The log comes first, so that a manifest without a log is always damage.
            WriteAheadLog.createFile(files, folder.log(), 1);
            new Manifest(store, folder.root()).write(Catalog.EMPTY, 0);
        }
        // A process that was killed may have renamed the manifest without syncing, and old files are about to go.
        files.syncDirectory(folder.root());
        StoredState state = new StoredState(folder, store, options.writeLayerEntries());
        manifest = state.manifest;
        // On a full disk, this may be what makes room.
        manifest.deleteOldDeltas();
        deleteOrphans(store, state);
        log = new WriteAheadLog(files, folder.log(), state.logEnd, options.meters());
        timeline = new Timeline(state.catalog(), state.logEnd.lastRecord(), log, store.space(), options);
        replayedFiles = state.files.size() != timeline.head().epoch().files().size();
        timeline.durableFiles().keep(state.files);
        state.files.forEach(DataFile::release);
        try {
            log.cut(state.manifestCommit);
        } catch (IOException cause) {
            log.close();
            throw cause;
        }
    }

    /** Data without a manifest is a damaged database, not a new one. */
    private static boolean isNew(DataFolder folder, FileSystem files) throws IOException {
        if (files.exists(folder.manifest()) || !files.list(folder.tables()).isEmpty()) {
            return false;
        }
        for (Path file : files.list(folder.log())) {
            if (FileFormat.LOG.numberOf(file) > 1 || files.size(file) > FileFormat.HEADER_BYTES) {
                return false;
            }
        }
        return true;
    }

    private static void deleteOrphans(Store store, StoredState state) throws IOException {
        Set<Long> needed = state.files.stream().map(DataFile::number).collect(Collectors.toSet());
        for (Path file : store.files().list(store.directory())) {
            long number = FileFormat.ROW_GROUP.numberOf(file);
            if (number >= 0 && !needed.contains(number)) {
                store.files().delete(file);
            }
        }
    }
}
