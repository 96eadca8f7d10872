package dev.silt.engine.rewrite;

import dev.silt.engine.pdt.Section;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.RowGroupWriter;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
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

    /** Rewrites the segments from {@code from} up to {@code to} with their slices. Higher layers are left out. */
    public List<RowGroup> rewrite(LayeredRows rows, int from, int to) {
        LayeredRows chosen = rows.withOnly(rows.segments().subList(from, to));
        List<Column> modified = to - from == 1 ? fewModifiedColumns(chosen) : null;
        if (modified == null) {
            long groups = Math.max(1, Math.round((double) chosen.rowCount() / targetRows));
            int rowsPerGroup = (int) Math.ceilDiv(chosen.rowCount(), groups);
            return write(chosen, rows.columns(), rows.sortColumns(), rowsPerGroup);
        }
        RowGroup group = chosen.segments().getFirst().group();
        if (modified.isEmpty()) {
            return List.of(group);
        }
        return List.of(group.withColumnsOf(
                write(chosen, modified, List.of(), group.rowCount()).getFirst()));
    }

    /** Rewrites every segment that any layer changes. */
    LayeredRows rewriteChanged(LayeredRows rows) {
        LayeredRows result = rows.withCommit(rows.trans()).withWritePropagated();
        for (int segment = result.segments().size() - 1; segment >= 0; segment--) {
            if (!result.segments().get(segment).slice().isEmpty()) {
                result = result.withRewritten(segment, segment + 1, rewrite(result, segment, segment + 1));
            }
        }
        return result;
    }

    RowGroupWriter writerFor(LayeredRows rows) {
        return new RowGroupWriter(store, rows.columns(), rows.sortColumns(), targetRows, owner);
    }

    private List<RowGroup> write(LayeredRows rows, List<Column> columns, List<Column> sortColumns, int rowsPerGroup) {
        RowGroupWriter writer = new RowGroupWriter(store, columns, sortColumns, rowsPerGroup, owner);
        new TableScan(rows, new ScanRequest(columns, List.of(), true))
                .forEachDense((vectors, count) -> writer.append(vectors, 0, count));
        return writer.finish();
    }

    /**
     * The columns to rewrite, if the one segment keeps its rows and most of its bytes. Null if it is better rewritten
     * whole, which also drops the superseded columns that its files still hold.
     */
    private static @Nullable List<Column> fewModifiedColumns(LayeredRows rows) {
        Segment segment = rows.segments().getFirst();
        List<Section> sections = segment.slice().sections();
        if (segment.slice().isEmpty()
                || segment.slice().retainedBytes() > MAX_COLUMN_REWRITE_BYTES
                || sections.stream().anyMatch(section -> section.keys().length > 0)) {
            return null;
        }
        List<Column> modified = rows.columns().stream()
                .filter(column -> sections.stream().anyMatch(section -> section.column(column.id()) != null))
                .toList();
        long keptBytes = 0;
        for (Column column : rows.columns()) {
            ColumnChunk chunk = segment.group().chunk(column.id());
            keptBytes += chunk == null || modified.contains(column) ? 0 : chunk.bytes();
        }
        return 2 * keptBytes >= segment.group().files().getFirst().bytes() ? modified : null;
    }
}
