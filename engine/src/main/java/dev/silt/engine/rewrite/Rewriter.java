package dev.silt.engine.rewrite;

import dev.silt.engine.merge.Overlay;
import dev.silt.engine.merge.Patch;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.RowGroupWriter;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns neighbouring segments into clean row groups with the same rows, splitting or merging them to size. */
public final class Rewriter {
    /** Above this, new values might not fit blocks that must keep their rows. */
    private static final long MAX_COLUMN_REWRITE_BYTES = 64L << 20;

    private final Store store;
    private final int targetRows;
    private final Consumer<DataFile> owner;

    /** Gives each new file to {@code owner}, which must release it. */
    public Rewriter(Store store, int targetRows, Consumer<DataFile> owner) {
        this.store = store;
        this.targetRows = targetRows;
        this.owner = owner;
    }

    /** Rewrites the segments from {@code from} up to {@code to}, with the changes of all layers. */
    public List<RowGroup> rewrite(LayeredRows rows, int from, int to) {
        List<Column> modified = to - from == 1 ? fewModifiedColumns(rows, from) : null;
        if (modified == null) {
            long rowCount = 0;
            for (int segment = from; segment < to; segment++) {
                Overlay changes = rows.overlay(segment);
                rowCount += rows.segments().get(segment).group().rowCount();
                rowCount += changes.inserted().count() - changes.deleted().count();
            }
            long groups = Math.max(1, Math.round((double) rowCount / targetRows));
            return write(rows, from, to, rows.columns(), rows.sortColumns(), (int) Math.ceilDiv(rowCount, groups));
        }
        RowGroup group = rows.segments().get(from).group();
        if (modified.isEmpty()) {
            return List.of(group);
        }
        return List.of(group.withColumnsOf(
                write(rows, from, to, modified, List.of(), group.rowCount()).getFirst()));
    }

    /** The same rows with nothing pending. It changes no tree, so it needs no lock. */
    public LayeredRows rewriteChanged(LayeredRows rows) {
        List<RowGroup> groups = new ArrayList<>();
        for (int segment = 0; segment < rows.segments().size(); segment++) {
            RowGroup group = rows.segments().get(segment).group();
            if (!rows.overlay(segment).isEmpty()) {
                groups.addAll(rewrite(rows, segment, segment + 1));
            } else if (group.rowCount() > 0) {
                groups.add(group);
            }
        }
        return rows.withOnly(rows.cleanSegments(groups));
    }

    RowGroupWriter writerFor(LayeredRows rows) {
        return new RowGroupWriter(store, rows.columns(), rows.sortColumns(), targetRows, owner);
    }

    private List<RowGroup> write(
            LayeredRows rows, int from, int to, List<Column> columns, List<Column> sortColumns, int rowsPerGroup) {
        RowGroupWriter writer = new RowGroupWriter(store, columns, sortColumns, rowsPerGroup, owner);
        new TableScan(rows, new ScanRequest(columns, List.of(), true), from, to)
                .forEachDense((vectors, count) -> writer.append(vectors, 0, count));
        return writer.finish();
    }

    /**
     * The columns to rewrite, if the one segment keeps its rows and most of its bytes. Null if it is better rewritten
     * whole, which also drops the superseded columns that its files still hold.
     */
    private static @Nullable List<Column> fewModifiedColumns(LayeredRows rows, int segment) {
        Overlay changes = rows.overlay(segment);
        if (changes.isEmpty()
                || changes.inserted().count() > 0
                || changes.deleted().count() > 0) {
            return null;
        }
        RowGroup group = rows.segments().get(segment).group();
        List<Column> modified = new ArrayList<>();
        long keptBytes = 0;
        long newBytes = 0;
        for (Column column : rows.columns()) {
            ColumnChunk chunk = group.chunk(column.id());
            List<Patch> patches = changes.patches(column);
            if (!patches.isEmpty()) {
                modified.add(column);
                newBytes += patches.stream().mapToLong(Patch::valueBytes).sum();
            } else if (chunk != null) {
                keptBytes += chunk.bytes();
            }
        }
        boolean worthwhile = 2 * keptBytes >= group.files().getFirst().bytes() && newBytes <= MAX_COLUMN_REWRITE_BYTES;
        return worthwhile ? modified : null;
    }
}
