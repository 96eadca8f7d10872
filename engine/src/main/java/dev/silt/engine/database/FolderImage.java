package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.CommitFormat;
import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.catalog.TableChange;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.DurableOutput;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The files of a data folder that holds exactly one snapshot. They are made from its row groups and from memory, so
 * this takes no lock and no disk space. The read layers become delta files, and each write layer a record of the log.
 */
public final class FolderImage implements AutoCloseable {
    /** Takes the files, each by its path within the folder. The manifest comes last. */
    @FunctionalInterface
    public interface Target {
        void add(Path file, DurableOutput.Content content) throws IOException;
    }

    private static final DataFolder FOLDER = new DataFolder(Path.of(""));

    private final Snapshot snapshot;

    FolderImage(Snapshot snapshot) {
        this.snapshot = snapshot;
    }

    /** Checks every block that it copies, so damage fails it. */
    public void writeTo(Target target) throws IOException {
        Catalog catalog = snapshot.catalog();
        target.add(FileFormat.LOG.path(FOLDER.log(), 1), output -> writeLog(output, catalog));
        long lastNumber = 0;
        for (DataFile file : catalog.tables().stream().flatMap(Table::files).toList()) {
            target.add(FileFormat.ROW_GROUP.path(FOLDER.tables(), file.number()), file::copyTo);
            lastNumber = Math.max(lastNumber, file.number());
        }
        List<Manifest.DeltaFile> deltas = new ArrayList<>();
        for (Table table : catalog.tables()) {
            for (int part = 0; part < table.parts().size(); part++) {
                LayeredRows rows = table.parts().get(part);
                if (rows.readEntries() > 0) {
                    deltas.add(new Manifest.DeltaFile(table.id(), part, ++lastNumber));
                    target.add(
                            FileFormat.DELTA.path(FOLDER.tables(), lastNumber),
                            output -> Manifest.writeSlices(output, rows));
                }
            }
        }
        target.add(FOLDER.manifest(), output -> Manifest.writeCatalog(output, catalog, 0, deltas));
    }

    @Override
    public void close() {
        snapshot.close();
    }

    private static void writeLog(OutputStream output, Catalog catalog) throws IOException {
        // Never empty, so that a folder with only a part of the image is not taken for a new one.
        List<Commit> commits = new ArrayList<>(List.of(new Commit(List.of(), List.of())));
        for (Table table : catalog.tables()) {
            TableChange.Write layer = TableChange.Write.of(table, false, false)
                    .withDeltas(table.parts().stream().map(LayeredRows::write).toList());
            if (layer.hasEntries()) {
                commits.add(new Commit(List.of(layer), List.of()));
            }
        }
        output.write(FileFormat.LOG.header());
        for (int index = 0; index < commits.size(); index++) {
            ByteSink payload = new ByteSink();
            CommitFormat.write(payload, commits.get(index));
            WriteAheadLog.writeSealed(output, index + 1L, payload);
        }
    }
}
