package dev.silt.engine.pipeline;

import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows that an operator holds, as one vector per column. The vectors of columns that nobody reads are empty. */
public record StoredRows(List<DataType> types, List<ValueVector> columns, int count, MemoryAccount memory) {
    public static final int MORSEL_ROWS = 8 * Batch.CAPACITY;

    public ValueVector column(int index) {
        return columns.get(index);
    }

    public static int morselsOf(int rows) {
        return Math.ceilDiv(rows, MORSEL_ROWS);
    }

    /** Pushes the rows {@code order[from..to)}, or without an order the rows from {@code from} up to {@code to}. */
    public void emit(QueryContext query, int @Nullable [] order, int from, int to, Sink sink) {
        query.runPipeline(morselsOf(to - from), sink, (worker, output) -> {
            GatherChunk chunk = new GatherChunk(this);
            return morsel -> {
                int start = from + morsel * MORSEL_ROWS;
                int end = start + Math.min(to - start, MORSEL_ROWS);
                for (; start < end; start += Batch.CAPACITY) {
                    worker.check();
                    chunk.select(order, start, Math.min(end - start, Batch.CAPACITY));
                    output.push(chunk);
                }
            };
        });
    }
}
