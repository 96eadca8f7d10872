package dev.silt.engine.catalog;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.pdt.DeltaFormat;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import java.io.DataInput;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The catalog as of one commit, on disk: with the log after that commit, it is the whole database.
 *
 * <p>The manifest holds the commit's number; a {@link CommitFormat commit} that creates every table, with its row
 * groups, and every property; and a list of delta files, each a table's id, a part and a file number. A delta file
 * holds that part's slice of the read layer for each of its row groups.
 */
public final class Manifest {
    /** The catalog, whose files the caller holds, after the commit with this number. */
    public record Contents(Catalog catalog, long commitNumber) {}

    /** The weak reference tells whether the slices are still the same, without keeping old ones in memory. */
    private record DeltaFile(long tableId, int part, long number, WeakReference<List<Segment>> segments) {}

    private final Store store;
    private final FileSystem files;
    private final Path directory;
    private final Path path;
    private List<DeltaFile> deltaFiles = List.of();

    public Manifest(Store store, Path directory) {
        this.store = store;
        this.directory = directory;
        files = store.files();
        path = pathIn(directory);
    }

    public static Path pathIn(Path directory) {
        return directory.resolve("silt.manifest");
    }

    public Contents read() throws IOException {
        DataInput input = FileFormat.MANIFEST.readTrailer(files, path);
        long commitNumber = input.readLong();
        Catalog catalog = Catalog.EMPTY.after(CommitFormat.read(input, store));
        List<DeltaFile> found = new ArrayList<>();
        for (int remaining = input.readInt(); remaining > 0; remaining--) {
            Table table = Objects.requireNonNull(catalog.find(input.readLong()));
            int part = input.readInt();
            long number = input.readLong();
            LayeredRows rows = withSlices(table.parts().get(part), number);
            catalog = catalog.with(table.withPart(part, rows));
            found.add(new DeltaFile(table.id(), part, number, new WeakReference<>(rows.segments())));
        }
        deltaFiles = found;
        return new Contents(catalog, commitNumber);
    }

    /** Atomically replaces the manifest. The catalog's write layers must be empty. Returns the bytes of deltas. */
    public long write(Catalog catalog, long commitNumber) throws IOException {
        List<TableChange> tables = new ArrayList<>();
        List<DeltaFile> needed = new ArrayList<>();
        long deltaBytes = 0;
        for (Table table : catalog.tables()) {
            tables.add(TableChange.Write.of(table, true, true));
            for (int part = 0; part < table.parts().size(); part++) {
                LayeredRows rows = table.parts().get(part);
                if (!rows.write().isEmpty()) {
                    throw new IllegalArgumentException("the write layer would be lost");
                }
                if (rows.readEntries() > 0) {
                    long number = unchangedDeltaFile(rows);
                    if (number < 0) {
                        number = store.nextFileNumber();
                        deltaBytes += writeSlices(rows, number);
                    }
                    needed.add(new DeltaFile(table.id(), part, number, new WeakReference<>(rows.segments())));
                }
            }
        }
        files.syncDirectory(store.directory());
        ByteSink output = new ByteSink();
        output.writeLong(commitNumber);
        CommitFormat.write(output, new Commit(tables, catalog.allProperties()));
        ListFormat.write(output, needed, delta -> {
            output.writeLong(delta.tableId());
            output.writeInt(delta.part());
            output.writeLong(delta.number());
        });
        Path draft = directory.resolve("manifest.draft");
        FileFormat.MANIFEST.writeWhole(files, draft, output);
        files.rename(draft, path);
        files.syncDirectory(directory);
        deltaFiles = needed;
        return deltaBytes;
    }

    /** Deletes the delta files that the manifest does not name. */
    public void deleteOldDeltas() throws IOException {
        for (Path file : files.list(store.directory())) {
            long number = FileFormat.DELTA.numberOf(file);
            if (number >= 0 && deltaFiles.stream().noneMatch(delta -> delta.number() == number)) {
                files.delete(file);
            }
        }
    }

    private long unchangedDeltaFile(LayeredRows rows) {
        return deltaFiles.stream()
                .filter(delta -> rows.segments().equals(delta.segments().get()))
                .mapToLong(DeltaFile::number)
                .findFirst()
                .orElse(-1);
    }

    private long writeSlices(LayeredRows rows, long number) throws IOException {
        ByteSink output = new ByteSink(rows.deltaBytes());
        for (Segment segment : rows.segments()) {
            DeltaFormat.write(output, segment.slice());
        }
        Path file = FileFormat.DELTA.path(store.directory(), number);
        try {
            FileFormat.DELTA.writeWhole(files, file, output);
        } catch (IOException failure) {
            // On a full disk, retries must not pile up their halves.
            files.delete(file);
            throw failure;
        }
        return output.size();
    }

    private LayeredRows withSlices(LayeredRows rows, long number) throws IOException {
        DataInput input = FileFormat.DELTA.readTrailer(files, FileFormat.DELTA.path(store.directory(), number));
        List<Segment> segments = new ArrayList<>();
        for (Segment segment : rows.segments()) {
            segments.add(new Segment(segment.group(), DeltaFormat.read(input)));
        }
        return rows.withOnly(segments);
    }
}
