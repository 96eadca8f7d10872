package dev.silt.engine.table;

import dev.silt.engine.merge.Overlay;
import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.DeltaRange;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.pdt.Propagate;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One version of a sorted sequence of rows: {@code stored + read + write + trans}, where each layer's SIDs are the RIDs
 * of the one below. The read layer is sliced by row group. It is immutable; each change returns a new version.
 */
public final class LayeredRows {
    private final List<Column> columns;
    private final List<Column> sortColumns;
    private final DeltaTree noChanges;
    private final Image image;
    private final DeltaTree write;
    private final DeltaTree trans;
    private final Map<Integer, Overlay> overlays = new ConcurrentHashMap<>();

    private LayeredRows(
            List<Column> columns,
            List<Column> sortColumns,
            DeltaTree noChanges,
            Image image,
            DeltaTree write,
            DeltaTree trans) {
        this.columns = columns;
        this.sortColumns = sortColumns;
        this.noChanges = noChanges;
        this.image = image;
        this.write = write;
        this.trans = trans;
    }

    static LayeredRows empty(List<Column> columns, List<Column> sortColumns) {
        DeltaTree none = DeltaTree.empty(idsOf(sortColumns));
        return new LayeredRows(columns, sortColumns, none, new Image(List.of(), none), none, none);
    }

    static int[] idsOf(List<Column> columns) {
        return columns.stream().mapToInt(Column::id).toArray();
    }

    public List<Column> columns() {
        return columns;
    }

    public List<Column> sortColumns() {
        return sortColumns;
    }

    public List<Segment> segments() {
        return image.segments;
    }

    public List<RowGroup> groups() {
        return image.segments.stream()
                .map(Segment::group)
                .filter(group -> group.rowCount() > 0)
                .toList();
    }

    public DeltaTree write() {
        return write;
    }

    public DeltaTree trans() {
        return trans;
    }

    public long rowCount() {
        return image.rowCount() + write.delta() + trans.delta();
    }

    public long readEntries() {
        return image.sliceEntries;
    }

    /** The entries of the write layer that fall on one segment. */
    public int writeEntries(int segment) {
        return boundary(write, segment + 1, image.starts[segment + 1]).index()
                - boundary(write, segment, image.starts[segment]).index();
    }

    public long pendingChanges() {
        return image.sliceEntries + write.entryCount() + trans.entryCount();
    }

    public long deltaBytes() {
        return image.sliceBytes + write.retainedBytes() + trans.retainedBytes();
    }

    /** All changes to one segment's stored rows, in the form that a scan applies. */
    public Overlay overlay(int segment) {
        Overlay read = image.segments.get(segment).overlay();
        if (write.isEmpty() && trans.isEmpty()) {
            return read;
        }
        return overlays.computeIfAbsent(segment, _ -> {
            long start = image.starts[segment];
            long end = image.starts[segment + 1];
            DeltaCursor writeFrom = boundary(write, segment, start);
            DeltaCursor writeTo = boundary(write, segment + 1, end);
            long transStart = start + writeFrom.delta();
            DeltaCursor transFrom = boundary(trans, segment, transStart);
            DeltaCursor transTo = boundary(trans, segment + 1, end + writeTo.delta());
            return read.with(new DeltaRange(write, writeFrom.index(), writeTo.index(), start))
                    .with(new DeltaRange(trans, transFrom.index(), transTo.index(), transStart));
        });
    }

    /** Folds a statement's changes, whose SIDs are this version's RIDs, into the trans layer. */
    public LayeredRows withStatement(DeltaTree changes) {
        return with(image, write, Propagate.into(trans, changes));
    }

    /** Folds a transaction's changes into the write layer, and leaves no trans layer. */
    public LayeredRows withCommit(DeltaTree changes) {
        return with(image, Propagate.into(write, changes), noChanges);
    }

    /** Moves the write layer into the slices of the read layer. No RID changes. */
    public LayeredRows withWritePropagated() {
        return write.isEmpty() ? this : withPropagated(writeRanges(), noChanges);
    }

    /**
     * Moves the write layer's entries into the slices that get most, until no more than {@code entries} are left. Commits
     * wait for this, so it does little at a time; and the slices that it spares keep their overlays.
     */
    public LayeredRows withWriteReducedTo(int entries) {
        if (write.entryCount() <= entries) {
            return this;
        }
        if (write.entryCount() / 2 >= entries) {
            return withWritePropagated();
        }
        List<Map.Entry<Integer, DeltaRange>> largestFirst =
                new ArrayList<>(writeRanges().entrySet());
        largestFirst.sort(Comparator.comparingInt(range -> -range.getValue().size()));
        SortedMap<Integer, DeltaRange> moved = new TreeMap<>();
        int left = write.entryCount();
        while (left > entries) {
            Map.Entry<Integer, DeltaRange> range = largestFirst.get(moved.size());
            moved.put(range.getKey(), range.getValue());
            left -= range.getValue().size();
        }
        return withPropagated(moved, left == 0 ? noChanges : write.without(List.copyOf(moved.values())));
    }

    /** Replaces some segments by groups with the same rows. No RID changes, so the layers above stay valid. */
    public LayeredRows withRewritten(int from, int to, List<RowGroup> groups) {
        List<Segment> segments = new ArrayList<>(image.segments);
        segments.subList(from, to).clear();
        segments.addAll(from, cleanSegments(groups));
        Image rewritten = new Image(segments, noChanges);
        if (rewritten.rowCount() != image.rowCount()) {
            throw new IllegalStateException("a rewrite changed the number of rows");
        }
        return with(rewritten, write, trans);
    }

    /** Exactly these segments, with no layer above them. */
    public LayeredRows withOnly(List<Segment> segments) {
        return with(new Image(segments, noChanges), noChanges, noChanges);
    }

    public List<Segment> cleanSegments(List<RowGroup> groups) {
        return groups.stream().map(group -> new Segment(group, noChanges)).toList();
    }

    LayeredRows withColumns(List<Column> newColumns, List<Column> newSortColumns) {
        return new LayeredRows(newColumns, newSortColumns, noChanges, image, write, trans);
    }

    Image image() {
        return image;
    }

    /** The write layer's entries, for each segment that has some. */
    private SortedMap<Integer, DeltaRange> writeRanges() {
        SortedMap<Integer, DeltaRange> ranges = new TreeMap<>();
        for (int segment = 0, from = 0; from < write.entryCount(); segment++) {
            int to = boundary(write, segment + 1, image.starts[segment + 1]).index();
            if (to > from) {
                ranges.put(segment, new DeltaRange(write, from, to, image.starts[segment]));
            }
            from = to;
        }
        return ranges;
    }

    private LayeredRows withPropagated(Map<Integer, DeltaRange> ranges, DeltaTree rest) {
        List<Segment> segments = new ArrayList<>(image.segments);
        ranges.forEach((index, range) -> {
            Segment segment = segments.get(index);
            segments.set(index, new Segment(segment.group(), Propagate.into(segment.slice(), range)));
        });
        return with(new Image(segments, noChanges), rest, trans);
    }

    private LayeredRows with(Image newImage, DeltaTree newWrite, DeltaTree newTrans) {
        return new LayeredRows(columns, sortColumns, noChanges, newImage, newWrite, newTrans);
    }

    /** The first entry of a layer that belongs to a segment or a later one. Inserts on the border go by their key. */
    private DeltaCursor boundary(DeltaTree layer, int segment, long firstSid) {
        DeltaCursor cursor = layer.cursor();
        if (segment == image.segments.size()) {
            cursor.moveTo(layer.entryCount());
        } else if (segment > 0) {
            cursor.seekKeyBySid(firstSid, image.segments.get(segment).group().blockKeys(), 0);
        }
        return cursor;
    }
}
