package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A sink that keeps some columns of all its rows. Each worker fills buffers of its own, which are the unit in which
 * rows could go to disk.
 */
public final class RowCollector implements Sink {
    private static final int PARALLEL_ROWS = 1 << 16;
    private static final int MAX_ROWS = 1 << 29;

    private final QueryContext query;
    private final List<DataType> types;
    private final int[] kept;
    private final PerWorker<Share> shares;

    public RowCollector(QueryContext query, List<DataType> types, BitSet kept) {
        this.query = query;
        this.types = types;
        this.kept = kept.stream().toArray();
        shares = new PerWorker<>(query, Share::new);
    }

    @Override
    public Operator open(Worker worker) {
        return shares.get(worker);
    }

    /** Joins the shares. An outer join asks for a row of NULLs after the counted ones, to stand for no match. */
    public StoredRows finish(boolean withNullRow) {
        List<Share> parts = shares.drain();
        int count = checkRows(parts.stream().mapToLong(part -> part.rows).sum());
        MemoryAccount memory = query.newAccount();
        parts.forEach(part -> memory.add(part.retainedBytes()));
        ValueVector[] columns = new ValueVector[types.size()];
        Arrays.setAll(columns, column -> ValueVector.create(types.get(column).layout(), 0));
        if (count >= PARALLEL_ROWS) {
            query.runTasks(kept.length, (_, slot) -> columns[kept[slot]] = join(parts, slot, count, withNullRow));
        } else {
            for (int slot = 0; slot < kept.length; slot++) {
                columns[kept[slot]] = join(parts, slot, count, withNullRow);
            }
        }
        parts.forEach(part -> part.memory.release());
        memory.resize(
                Arrays.stream(columns).mapToLong(ValueVector::retainedBytes).sum());
        return new StoredRows(types, List.of(columns), count, memory);
    }

    private ValueVector join(List<Share> parts, int slot, int count, boolean withNullRow) {
        Layout layout = types.get(kept[slot]).layout();
        return layout == Layout.BYTES
                ? StringsBuffer.join(buffers(parts, slot, StringsBuffer.class), count, withNullRow)
                : NumberBuffer.join(layout, buffers(parts, slot, NumberBuffer.class), count, withNullRow);
    }

    private static <T> List<T> buffers(List<Share> parts, int slot, Class<T> kind) {
        return parts.stream().map(part -> kind.cast(part.buffers[slot])).toList();
    }

    private static int checkRows(long rows) {
        if (rows > MAX_ROWS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a join, sort or window holds more than " + MAX_ROWS + " rows at once");
        }
        return (int) rows;
    }

    private final class Share implements Operator {
        private final ColumnBuffer[] buffers = Arrays.stream(kept)
                .mapToObj(column -> ColumnBuffer.of(types.get(column).layout()))
                .toArray(ColumnBuffer[]::new);
        private final MemoryAccount memory = query.newAccount();
        private int rows;

        @Override
        public void push(Chunk chunk) {
            rows = checkRows((long) rows + chunk.selection().count());
            for (int slot = 0; slot < kept.length; slot++) {
                buffers[slot].add(chunk.column(kept[slot]), chunk.selection());
            }
            memory.resize(retainedBytes());
        }

        long retainedBytes() {
            long bytes = 0;
            for (ColumnBuffer buffer : buffers) {
                bytes += buffer.retainedBytes();
            }
            return bytes;
        }
    }
}
