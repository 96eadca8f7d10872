package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.rewrite.Rewriter;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The two steps of a checkpoint: {@link #rewrite} folds slices into new row groups, and {@link #persist} makes the
 * present state the starting point of recovery. Neither moves a row, so commits and queries go on beside them.
 */
public final class Maintenance {
    /** Neighbouring segments that are rewritten together. */
    public record Run(int from, int to) {}

    /** What a rewrite did: the segments that it replaced, the changes that they held, and the bytes written. */
    public record Rewritten(int segments, long changes, long bytes) {
        public static final Rewritten NOTHING = new Rewritten(0, 0, 0);
    }

    private static final int ENTRIES_PER_STEP = 4096;

    private final Timeline timeline;
    private final WriteAheadLog log;
    private final Manifest manifest;
    private final Store store;
    private final Pins pins;
    private final int rowGroupRows;
    private volatile @Nullable FileEpoch persistedEpoch;
    private boolean closed;

    Maintenance(Recovery recovery, Store store, Pins pins, DatabaseOptions options) {
        timeline = recovery.timeline;
        log = recovery.log;
        manifest = recovery.manifest;
        this.store = store;
        this.pins = pins;
        rowGroupRows = options.rowGroupRows();
        persistedEpoch = recovery.replayedFiles ? null : timeline.head().epoch();
    }

    /** The newest tables, to judge their sizes by. Their files are not pinned, so they must not be scanned. */
    public Collection<Table> tables() {
        return timeline.head().catalog().tables();
    }

    public long deltaBytes() {
        return timeline.head().catalog().deltaBytes();
    }

    public long logBytes() {
        return log.bytes();
    }

    /** Whether tables were rewritten, loaded or dropped since the last {@link #persist}, which may free files. */
    public boolean hasUnpersistedFiles() {
        return timeline.head().epoch() != persistedEpoch;
    }

    /** Whether writes are being refused for lack of disk space. */
    public boolean isDiskFull() {
        return store.space().isShort();
    }

    /** Quick chores, for several times a second: ends views that are too old, and seals the log. */
    public void tidy() {
        pins.revokeOverdue();
        if (log.needsSeal()) {
            timeline.ifUnlocked(log::seal);
        }
    }

    /** Moves a table's write layers into its slices, so that the next rewrite takes in every committed change. */
    public synchronized void propagate(long tableId) {
        Table table = timeline.head().catalog().find(tableId);
        int entries = table == null ? 0 : table.rows().write().entryCount();
        // A little at a time, so that commits get their turn in between.
        for (int left = entries - ENTRIES_PER_STEP; left > 0; left -= ENTRIES_PER_STEP) {
            reduceWriteLayers(tableId, left);
        }
        reduceWriteLayers(tableId, 0);
    }

    private void reduceWriteLayers(long tableId, int entries) {
        timeline.locked(() -> {
            Catalog catalog = timeline.head().catalog();
            Table table = catalog.find(tableId);
            return table == null
                    ? timeline.head()
                    : timeline.rearrange(
                            catalog.with(table.withEachPart(rows -> rows.withWriteReducedTo(entries))), false);
        });
    }

    /**
     * Rewrites some segments of one part of a table with their slices, and publishes them together. The write layer
     * stays as it is, so commits do not wait.
     *
     * @param choose is shown the segments, and returns runs in order
     */
    public synchronized Rewritten rewrite(long tableId, int part, Function<List<Segment>, List<Run>> choose) {
        checkOpen();
        Version start = timeline.locked(() -> {
            timeline.freeze(tableId);
            return timeline.pinHead();
        });
        List<DataFile> written = new ArrayList<>();
        try {
            Table table = start.catalog().find(tableId);
            if (table == null) {
                return Rewritten.NOTHING;
            }
            LayeredRows whole = table.parts().get(part);
            LayeredRows rows = whole.withOnly(whole.segments());
            List<Run> runs = choose.apply(rows.segments());
            Rewriter rewriter = new Rewriter(store, rowGroupRows, written::add);
            List<List<RowGroup>> groups = runs.stream()
                    .map(run -> rewriter.rewrite(rows, run.from(), run.to()))
                    .toList();
            if (runs.isEmpty() || !timeline.locked(() -> replace(tableId, part, rows, runs, groups))) {
                return Rewritten.NOTHING;
            }
            List<Segment> replaced = runs.stream()
                    .flatMap(run -> rows.segments().subList(run.from(), run.to()).stream())
                    .toList();
            return new Rewritten(
                    replaced.size(),
                    replaced.stream()
                            .mapToLong(segment -> segment.slice().entryCount())
                            .sum(),
                    written.stream().mapToLong(DataFile::bytes).sum());
        } finally {
            Version end = timeline.locked(() -> {
                timeline.thaw();
                return timeline.head();
            });
            written.forEach(DataFile::release);
            start.epoch().unpin();
            timeline.publish(end);
        }
    }

    /**
     * Writes the remaining slices to delta files and a new manifest, cuts the log, and frees the files that only a
     * restart still needed. Returns the bytes of delta files written.
     */
    public synchronized long persist() {
        checkOpen();
        tables().stream()
                .filter(table -> table.rows().write().entryCount() > ENTRIES_PER_STEP)
                .forEach(table -> propagate(table.id()));
        Version version = timeline.locked(() -> {
            Catalog catalog = timeline.head().catalog();
            for (Table table : catalog.tables()) {
                if (table.parts().stream().anyMatch(rows -> !rows.write().isEmpty())) {
                    catalog = catalog.with(table.withEachPart(LayeredRows::withWritePropagated));
                }
            }
            Version cut = timeline.rearrange(catalog, false);
            log.roll();
            timeline.durableFiles().beginManifest(cut.epoch().files());
            return cut;
        });
        timeline.publish(version);
        try {
            long bytes = manifest.write(version.catalog(), version.commitNumber());
            log.cut(version.commitNumber());
            manifest.deleteOldDeltas();
            timeline.durableFiles().releaseSuperseded();
            persistedEpoch = version.epoch();
            return bytes;
        } catch (IOException cause) {
            throw FileFormat.failed("write a checkpoint", cause);
        }
    }

    synchronized void close() {
        closed = true;
    }

    private void checkOpen() {
        if (closed) {
            throw new SiltException(ErrorCode.UNAVAILABLE, "the database is closed");
        }
    }

    /** Returns false if the table was dropped or refilled meanwhile. */
    private boolean replace(long tableId, int part, LayeredRows old, List<Run> runs, List<List<RowGroup>> groups) {
        Catalog catalog = timeline.head().catalog();
        Table table = catalog.find(tableId);
        if (table == null || !Objects.equals(table.parts().get(part).segments(), old.segments())) {
            return false;
        }
        LayeredRows rows = table.parts().get(part);
        for (int i = runs.size() - 1; i >= 0; i--) {
            rows = rows.withRewritten(runs.get(i).from(), runs.get(i).to(), groups.get(i));
        }
        timeline.rearrange(catalog.with(table.withPart(part, rows)), true);
        return true;
    }
}
