package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * A sink that keeps some columns of all its rows. Each worker fills segments of its own, which are sealed when full and
 * so are the unit in which rows could go to disk.
 */
public final class RowCollector implements Sink {
    private static final int SEGMENT_ROWS = 8 * Batch.CAPACITY;
    private static final int PARALLEL_ROWS = 1 << 16;
    private static final int MAX_ROWS = 1 << 29;
    private static final int MAX_DICTIONARY_ENTRIES = 1 << 14;

    private final QueryContext query;
    private final List<DataType> types;
    private final int[] kept;
    private final PerWorker<Segments> locals;

    public RowCollector(QueryContext query, List<DataType> types, BitSet kept) {
        this.query = query;
        this.types = types;
        this.kept = kept.stream().toArray();
        locals = new PerWorker<>(query, Segments::new);
    }

    @Override
    public Operator open(Worker worker) {
        return locals.get(worker);
    }

    /** Joins the segments. An outer join asks for a row of NULLs after the counted ones, to stand for no match. */
    public StoredRows finish(boolean withNullRow) {
        List<Segments> parts = locals.drain();
        long total = parts.stream().mapToLong(part -> part.rows).sum();
        if (total > MAX_ROWS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a join, sort or window holds more than " + MAX_ROWS + " rows at once");
        }
        int count = (int) total;
        List<ValueVector[]> segments = new ArrayList<>();
        MemoryAccount memory = query.newAccount();
        for (Segments part : parts) {
            segments.addAll(part.segments);
            memory.add(part.sealedBytes + part.openBytes());
        }
        ValueVector[] columns = new ValueVector[types.size()];
        for (int column = 0; column < columns.length; column++) {
            columns[column] = ValueVector.create(types.get(column).layout(), 0);
        }
        if (count >= PARALLEL_ROWS) {
            query.runTasks(kept.length, (_, slot) -> columns[kept[slot]] = join(segments, slot, count, withNullRow));
        } else {
            for (int slot = 0; slot < kept.length; slot++) {
                columns[kept[slot]] = join(segments, slot, count, withNullRow);
            }
        }
        parts.forEach(part -> part.memory.release());
        return new StoredRows(types, List.of(columns), count, memory);
    }

    private ValueVector join(List<ValueVector[]> segments, int slot, int count, boolean withNullRow) {
        ValueVector column;
        if (segments.size() == 1) {
            column = segments.getFirst()[slot];
        } else {
            column = ValueVector.create(types.get(kept[slot]).layout(), count + 1);
            if (column instanceof BytesVector text) {
                long bytes = segments.stream()
                        .mapToLong(segment ->
                                ((BytesVector) segment[slot]).strings().usedBytes())
                        .sum();
                text.strings().reserve(count + 1, bytes);
            }
            for (ValueVector[] segment : segments) {
                column.appendRange(segment[slot], 0, segment[slot].size());
            }
        }
        if (withNullRow) {
            column.appendNull();
        }
        if (column instanceof Int64Vector longs && count > 0) {
            setBounds(longs, count);
        } else if (column instanceof BytesVector text && count <= MAX_DICTIONARY_ENTRIES) {
            text.strings().markDictionary();
        }
        return column;
    }

    private static void setBounds(Int64Vector column, int count) {
        long[] values = column.values();
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int row = 0; row < count; row++) {
            if (!column.isNull(row)) {
                least = Math.min(least, values[row]);
                greatest = Math.max(greatest, values[row]);
            }
        }
        if (least <= greatest) {
            column.setBounds(least, greatest);
        }
    }

    private final class Segments implements Operator {
        private final List<ValueVector[]> segments = new ArrayList<>();
        private final MemoryAccount memory = query.newAccount();
        private ValueVector[] open = {};
        private int openRows = SEGMENT_ROWS;
        private long rows;
        private long sealedBytes;

        @Override
        public void push(Chunk chunk) {
            Selection selection = chunk.selection();
            int count = selection.count();
            if (openRows + count > SEGMENT_ROWS) {
                startSegment(segments.isEmpty() ? count : SEGMENT_ROWS);
            }
            for (int slot = 0; slot < kept.length; slot++) {
                ValueVector column = chunk.column(kept[slot]);
                if (selection.isAll()) {
                    open[slot].appendRange(column, 0, count);
                } else {
                    open[slot].appendRows(column, selection.rows(), 0, count);
                }
            }
            openRows += count;
            rows += count;
            memory.resize(sealedBytes + openBytes());
        }

        private void startSegment(int capacity) {
            sealedBytes += openBytes();
            ValueVector[] previous = open;
            open = new ValueVector[kept.length];
            for (int slot = 0; slot < kept.length; slot++) {
                open[slot] = ValueVector.create(types.get(kept[slot]).layout(), capacity);
                if (previous.length > 0 && open[slot] instanceof BytesVector text) {
                    int lastBytes = ((BytesVector) previous[slot]).strings().usedBytes();
                    text.strings().reserve(capacity, Math.min(lastBytes + lastBytes / 8L, 1 << 22));
                }
            }
            segments.add(open);
            openRows = 0;
        }

        private long openBytes() {
            long bytes = 0;
            for (ValueVector column : open) {
                bytes += column.retainedBytes();
            }
            return bytes;
        }
    }
}
