package dev.silt.engine.catalog;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.DurableOutput;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.pdt.DeltaFormat;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The catalog as of one commit, on disk: with the log after that commit, it is the whole database.
 *
 * <p>The manifest is one frame: the commit's number; a {@link CommitFormat commit} that creates every table, with its
 * row groups, and every property; and a list of delta files, each a table's id, a part and a file number. A delta file
 * has a frame for each of that part's row groups, with the group's slice of the read layer.
 */
public final class Manifest {
    /** The catalog, whose files the caller holds, after the commit with this number. */
    public record Contents(Catalog catalog, long commitNumber) {}

    public record DeltaFile(long tableId, int part, long number) {}

    private final Store store;
    private final FileSystem files;
    private final Path directory;
    private final Path path;
    /** The weak references tell whether the slices are still the same, without keeping old ones in memory. */
    private Map<DeltaFile, WeakReference<List<Segment>>> deltaFiles = new HashMap<>();

    public Manifest(Store store, Path directory) {
        this.store = store;
        this.directory = directory;
        files = store.files();
        path = pathIn(directory);
    }

    public static Path pathIn(Path directory) {
        return directory.resolve("silt.manifest");
    }

    /** Writes the bytes of a manifest. It leaves out the write layers. */
    public static void writeCatalog(OutputStream output, Catalog catalog, long commitNumber, List<DeltaFile> deltas)
            throws IOException {
        List<TableChange> tables = catalog.tables().stream()
                .<TableChange>map(table -> TableChange.Write.of(table, true, true))
                .toList();
        ByteSink payload = new ByteSink();
        payload.writeLong(commitNumber);
        CommitFormat.write(payload, new Commit(tables, catalog.allProperties()));
        ListFormat.write(payload, deltas, delta -> {
            payload.writeLong(delta.tableId());
            payload.writeInt(delta.part());
            payload.writeLong(delta.number());
        });
        output.write(FileFormat.MANIFEST.header());
        FileFormat.writeFrame(output, payload.array(), payload.size());
    }

    /** Writes the bytes of a delta file, with one slice in memory at a time. */
    public static void writeSlices(OutputStream output, LayeredRows rows) throws IOException {
        output.write(FileFormat.DELTA.header());
        for (Segment segment : rows.segments()) {
            ByteSink payload = new ByteSink(segment.slice().retainedBytes());
            DeltaFormat.write(payload, segment.slice());
            FileFormat.writeFrame(output, payload.array(), payload.size());
        }
    }

    public Contents read() throws IOException {
        return ByteSource.decode(path, FileFormat.MANIFEST.readTrailer(files, path), input -> {
            long commitNumber = input.readLong();
            Catalog catalog = Catalog.EMPTY.after(CommitFormat.read(input, store, Catalog.EMPTY));
            for (DeltaFile delta :
                    ListFormat.read(input, () -> new DeltaFile(input.readLong(), input.readInt(), input.readLong()))) {
                Table table = Objects.requireNonNull(catalog.find(delta.tableId()), "a delta file has no table");
                LayeredRows rows = withSlices(table, delta);
                catalog = catalog.with(table.withPart(delta.part(), rows));
                deltaFiles.put(delta, new WeakReference<>(rows.segments()));
            }
            return new Contents(catalog, commitNumber);
        });
    }

    /** Atomically replaces the manifest. The catalog's write layers must be empty. Returns the bytes of deltas. */
    public long write(Catalog catalog, long commitNumber) throws IOException {
        Map<DeltaFile, WeakReference<List<Segment>>> needed = new HashMap<>();
        Path draft = directory.resolve("manifest.draft");
        long deltaBytes;
        try {
            deltaBytes = writeDeltas(catalog, needed);
            files.syncDirectory(store.directory());
            DurableOutput.write(
                    files, draft, output -> writeCatalog(output, catalog, commitNumber, List.copyOf(needed.keySet())));
        } catch (IOException | SiltException | OutOfMemoryError failure) {
            // On a full disk, retries must not pile up their halves.
            for (DeltaFile delta : needed.keySet()) {
                if (!deltaFiles.containsKey(delta)) {
                    files.delete(pathOf(delta));
                }
            }
            throw failure;
        }
        files.rename(draft, path);
        files.syncDirectory(directory);
        deltaFiles = needed;
        return deltaBytes;
    }

    /** Deletes the delta files that the manifest does not name. */
    public void deleteOldDeltas() throws IOException {
        for (Path file : files.list(store.directory())) {
            long number = FileFormat.DELTA.numberOf(file);
            if (number >= 0 && deltaFiles.keySet().stream().noneMatch(delta -> delta.number() == number)) {
                files.delete(file);
            }
        }
    }

    private long writeDeltas(Catalog catalog, Map<DeltaFile, WeakReference<List<Segment>>> needed) throws IOException {
        long bytes = 0;
        for (Table table : catalog.tables()) {
            for (int part = 0; part < table.parts().size(); part++) {
                LayeredRows rows = table.parts().get(part);
                if (!rows.write().isEmpty()) {
                    throw new IllegalArgumentException("the write layer would be lost");
                }
                if (rows.readEntries() > 0) {
                    long unchanged = unchangedDeltaFile(rows);
                    DeltaFile delta =
                            new DeltaFile(table.id(), part, unchanged < 0 ? store.nextFileNumber() : unchanged);
                    needed.put(delta, new WeakReference<>(rows.segments()));
                    if (unchanged < 0) {
                        bytes += DurableOutput.write(files, pathOf(delta), output -> writeSlices(output, rows));
                    }
                }
            }
        }
        return bytes;
    }

    private long unchangedDeltaFile(LayeredRows rows) {
        return deltaFiles.entrySet().stream()
                .filter(delta -> rows.segments().equals(delta.getValue().get()))
                .mapToLong(delta -> delta.getKey().number())
                .findFirst()
                .orElse(-1);
    }

    private Path pathOf(DeltaFile delta) {
        return FileFormat.DELTA.path(store.directory(), delta.number());
    }

    private LayeredRows withSlices(Table table, DeltaFile delta) {
        LayeredRows rows = table.parts().get(delta.part());
        Path file = pathOf(delta);
        List<Segment> segments = new ArrayList<>();
        try {
            FileFormat.DELTA.checkHeader(files, file);
            long end = files.size(file);
            for (Segment segment : rows.segments().reversed()) {
                byte[] payload = FileFormat.readFrame(files, file, end);
                RowGroup group = segment.group();
                segments.add(ByteSource.decode(
                        file,
                        payload,
                        input -> new Segment(
                                group, DeltaFormat.read(input).requireWithin(group.rowCount(), rows.sortColumns()))));
                end -= payload.length + (long) FileFormat.FRAME_END_BYTES;
            }
            if (end != FileFormat.HEADER_BYTES) {
                throw FileFormat.damaged(file, "it has slices of other row groups");
            }
        } catch (IOException cause) {
            throw FileFormat.failed("read " + file, cause)
                    .inTable(table.schema().name());
        } catch (SiltException failure) {
            throw failure.inTable(table.schema().name());
        }
        return rows.withOnly(segments.reversed());
    }
}
