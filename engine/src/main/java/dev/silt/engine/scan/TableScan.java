package dev.silt.engine.scan;

import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ObjIntConsumer;

/** One pass over a table, dealt out in morsels to any number of cursors. They come in sort order unless it cooperates. */
public final class TableScan {
    /** With fewer row groups than this, each is cut into several morsels, so that the workers finish together. */
    private static final int FEW_GROUPS = 16;

    private static final int SMALL_MORSEL_BLOCKS = 2;

    /** Some blocks of a segment, with the inserts among them. */
    record Morsel(int segment, int fromBlock, int toBlock) {}

    final LayeredRows rows;
    final ScanRequest request;
    final LongAdder rowsScanned = new LongAdder();
    final LongAdder blocksRead = new LongAdder();
    final LongAdder blocksSkipped = new LongAdder();
    private final List<Morsel> morsels = new ArrayList<>();
    private MorselSource source;

    public TableScan(Table table, ScanRequest request) {
        this(table.rows(), request);
    }

    public TableScan(LayeredRows rows, ScanRequest request) {
        this(rows, request, 0, rows.segments().size());
    }

    /** A scan of some segments only. */
    public TableScan(LayeredRows rows, ScanRequest request, int fromSegment, int toSegment) {
        this.rows = rows;
        this.request = request;
        List<Segment> segments = rows.segments();
        for (int segment = fromSegment; segment < toSegment; segment++) {
            int blocks = segments.get(segment).group().blockCount();
            if (!keysMayMatch(segment)) {
                blocksSkipped.add(blocks);
                continue;
            }
            int step = segments.size() < FEW_GROUPS ? SMALL_MORSEL_BLOCKS : blocks;
            int from = 0;
            do {
                morsels.add(new Morsel(segment, from, Math.min(blocks, from + step)));
                from += step;
            } while (from < blocks);
        }
        source = new SequentialMorsels(morsels.size());
    }

    /**
     * Lets the scan share its reads with others, if it is large and not cached. Call it before the first cursor moves,
     * and {@link #finish} at the end.
     *
     * @param inOrder whether morsels must still come in sort order
     * @param beforeWaiting is run again and again while a cursor waits for the disk, and may throw
     */
    public void cooperate(boolean inOrder, Runnable beforeWaiting) {
        MorselSource scheduled = CooperativeMorsels.startIfLarge(this, inOrder, beforeWaiting);
        source = scheduled == null ? source : scheduled;
    }

    /** Gives up whatever is still loaded or waited for on this scan's behalf. */
    public void finish() {
        source.close();
    }

    public int morselCount() {
        return morsels.size();
    }

    /** A cursor for one worker. */
    public ScanCursor cursor() {
        return new ScanCursor(this);
    }

    /** Runs the scan on this thread, and hands over vectors that hold just the live rows, with their number. */
    public void forEachDense(ObjIntConsumer<ValueVector[]> consumer) {
        ValueVector[] packed = Column.vectorsFor(request.columns());
        ValueVector[] vectors = packed.clone();
        ScanCursor cursor = cursor();
        while (cursor.nextMorsel() >= 0) {
            while (cursor.nextVector()) {
                Selection live = cursor.selection();
                for (int slot = 0; slot < vectors.length; slot++) {
                    vectors[slot] = cursor.column(slot);
                    if (!live.isAll()) {
                        packed[slot].gather(vectors[slot], live.rows(), live.count());
                        vectors[slot] = packed[slot];
                    }
                }
                consumer.accept(vectors, live.count());
            }
        }
    }

    /** Live rows delivered so far. */
    public long rowsScanned() {
        return rowsScanned.sum();
    }

    public long blocksRead() {
        return blocksRead.sum();
    }

    public long blocksSkipped() {
        return blocksSkipped.sum();
    }

    MorselSource source() {
        return source;
    }

    RowGroup groupOf(int morsel) {
        return rows.segments().get(morsels.get(morsel).segment()).group();
    }

    Morsel morsel(int index) {
        return morsels.get(index);
    }

    /** The first keys of a group and the next bound all of its rows, pending ones too. */
    private boolean keysMayMatch(int segment) {
        for (RangeFilter filter : request.filters()) {
            if (filter.column().id() == rows.sortColumns().getFirst().id()) {
                ValueVector bounds = ValueVector.create(filter.column().type().layout(), 2);
                appendFirstKey(bounds, segment);
                appendFirstKey(bounds, segment + 1);
                if (!filter.mayMatch(new ValueRange(bounds, true, bounds.isNull(ValueRange.MAXIMUM)))) {
                    return false;
                }
            }
        }
        return true;
    }

    private void appendFirstKey(ValueVector bounds, int segment) {
        if (segment == 0 || segment == rows.segments().size()) {
            bounds.appendNull();
        } else {
            bounds.appendFrom(rows.segments().get(segment).group().blockKeys()[0], 0);
        }
    }
}
