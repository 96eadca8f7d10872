package dev.silt.engine.scan;

import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.merge.Overlay;
import dev.silt.engine.merge.Positions;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's way through a scan: morsel by morsel, vector by vector. Changes are merged by position, so only the
 * columns that are asked for are read, and each only for the rows that are still selected when it is first asked for.
 */
public final class ScanCursor {
    private enum Source {
        STORED,
        INSERTS,
        INTERLEAVED
    }

    private final TableScan scan;
    private final boolean ordered;
    private final ColumnReader[] readers;
    private final ValueVector[] assembled;
    private final @Nullable ValueVector[] delivered;
    private final LiveRows liveRows;
    private final Selection selection = new Selection();
    private final Selection interleavedRows = new Selection();
    private @Nullable Interleaving interleaving;

    private MorselSource.@Nullable Claim claim;
    private RowGroup group = RowGroup.EMPTY;
    private Positions inserted = Overlay.NONE.inserted();
    private Source source = Source.STORED;
    private int firstRow;
    private int nextRow;
    private int endRow;
    private int firstInsert;
    private int nextInsert;
    private int endInsert;

    ScanCursor(TableScan scan) {
        this.scan = scan;
        ordered = scan.request.ordered();
        readers = scan.request.columns().stream().map(ColumnReader::new).toArray(ColumnReader[]::new);
        assembled = Column.vectorsFor(scan.request.columns());
        delivered = new ValueVector[readers.length];
        liveRows = new LiveRows(scan.request.filters());
    }

    /** Claims a morsel, and returns how many the scan dealt before it, or -1 if none is left. */
    public int nextMorsel() {
        if (claim != null) {
            claim.release().run();
        }
        MorselSource.Claim next = scan.source().claim();
        claim = next;
        if (next == null) {
            return -1;
        }
        TableScan.Morsel morsel = scan.morsel(next.morsel());
        group = scan.groupOf(next.morsel());
        Overlay overlay = scan.rows.overlay(morsel.segment());
        liveRows.moveTo(group, overlay);
        for (ColumnReader reader : readers) {
            reader.moveTo(group, overlay);
        }
        source = Source.STORED;
        nextRow = morsel.fromBlock() * Block.MAX_ROWS;
        endRow = Math.min(group.rowCount(), morsel.toBlock() * Block.MAX_ROWS);
        inserted = overlay.inserted();
        nextInsert = inserted.before(nextRow);
        endInsert = endRow == group.rowCount() ? inserted.count() : inserted.before(endRow);
        if (nextInsert < endInsert && !liveRows.insertsMayMatch()) {
            nextInsert = endInsert;
        }
        return next.sequence();
    }

    /** Moves to the next vector with live rows. Returns false at the end of the morsel. */
    public boolean nextVector() {
        Arrays.fill(delivered, null);
        if (!(source == Source.INTERLEAVED && nextInterleaved()) && !nextStored() && !nextInserts(endInsert)) {
            return false;
        }
        scan.rowsScanned.add(selection.count());
        return true;
    }

    /** The live rows of the vector. The caller may narrow it. */
    public Selection selection() {
        return selection;
    }

    /** A requested column, with at least the rows defined that were selected at the first call for this vector. */
    public ValueVector column(int slot) {
        ValueVector values = delivered[slot];
        if (values == null) {
            values = source == Source.STORED ? readers[slot].read(firstRow, selection) : assemble(slot);
            delivered[slot] = values;
        }
        return values;
    }

    /** If this vector starts a block that is delivered just as its rows are stored, their number; otherwise 0. */
    public int wholeBlockRows() {
        int block = firstRow / Block.MAX_ROWS;
        boolean whole = source == Source.STORED
                && firstRow % Block.MAX_ROWS == 0
                && liveRows.isWhole(block)
                && (!ordered || insertsBefore(firstRow + Block.MAX_ROWS) == nextInsert);
        return whole ? group.blockRows(block) : 0;
    }

    /** A column's statistics over the {@link #wholeBlockRows}, if there are any and no modify has outdated them. */
    public @Nullable BlockStatistics summary(int slot) {
        return wholeBlockRows() == 0 ? null : readers[slot].statistics(firstRow / Block.MAX_ROWS);
    }

    /** Moves past the {@link #wholeBlockRows}, which the caller has taken from their summaries. */
    public void skipBlock() {
        scan.rowsScanned.add(wholeBlockRows() - selection.count());
        nextRow = firstRow + Block.MAX_ROWS;
    }

    private boolean nextStored() {
        while (nextRow < endRow) {
            if (ordered && nextInserts(insertsBefore(nextRow))) {
                return true;
            }
            if (nextRow % Block.MAX_ROWS == 0) {
                if (!liveRows.enterBlock(nextRow / Block.MAX_ROWS)) {
                    scan.blocksSkipped.increment();
                    nextRow += Block.MAX_ROWS;
                    continue;
                }
                scan.blocksRead.increment();
            }
            firstRow = nextRow;
            nextRow += Batch.CAPACITY;
            liveRows.select(firstRow, selection);
            if (selection.isEmpty()) {
                continue;
            }
            source = Source.STORED;
            int among = ordered ? insertsBefore(nextRow) : nextInsert;
            if (among > nextInsert) {
                interleavedRows.copyFrom(selection);
                interleaving().start(firstRow, interleavedRows, inserted, nextInsert, among);
                nextInsert = among;
                source = Source.INTERLEAVED;
                return nextInterleaved();
            }
            return true;
        }
        return false;
    }

    private int insertsBefore(int row) {
        return Math.clamp(inserted.before(row), nextInsert, endInsert);
    }

    private boolean nextInserts(int end) {
        if (nextInsert >= end) {
            return false;
        }
        source = Source.INSERTS;
        firstInsert = nextInsert;
        nextInsert = Math.min(end, firstInsert + Batch.CAPACITY);
        selection.selectAll(nextInsert - firstInsert);
        return true;
    }

    private boolean nextInterleaved() {
        selection.selectAll(interleaving().next());
        return !selection.isEmpty();
    }

    private Interleaving interleaving() {
        if (interleaving == null) {
            interleaving = new Interleaving(inserted);
        }
        return interleaving;
    }

    private ValueVector assemble(int slot) {
        ColumnReader reader = readers[slot];
        if (source == Source.INSERTS) {
            return reader.readInserts(firstInsert, nextInsert);
        }
        interleaving().merge(reader.read(firstRow, interleavedRows), reader, assembled[slot]);
        return assembled[slot];
    }
}
