package dev.silt.engine.pipeline;

import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Some of an operator's stored rows, as a chunk. */
public final class GatherChunk extends LazyChunk {
    private final StoredRows source;
    private final Selection all = new Selection();
    private final int[] rows = new int[Batch.CAPACITY];

    public GatherChunk(StoredRows source) {
        super(source.types());
        this.source = source;
    }

    /** Becomes {@code count} rows from position {@code from} of an order, or of the stored order if there is none. */
    public void select(int @Nullable [] order, int from, int count) {
        if (order == null) {
            for (int i = 0; i < count; i++) {
                rows[i] = from + i;
            }
        } else {
            System.arraycopy(order, from, rows, 0, count);
        }
        all.selectAll(count);
        begin(all);
    }

    @Override
    protected ValueVector load(int index) {
        return Gather.selected(source.column(index), rows, all, buffer(index));
    }
}
