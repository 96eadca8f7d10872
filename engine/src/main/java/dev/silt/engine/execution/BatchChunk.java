package dev.silt.engine.execution;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** Finished vectors as a chunk, with a selection of its own for consumers to narrow. */
final class BatchChunk implements Chunk {
    private final Selection selection = new Selection();
    private ValueVector[] columns = {};

    BatchChunk of(int rows, ValueVector... vectors) {
        columns = vectors;
        selection.selectAll(rows);
        return this;
    }

    BatchChunk of(Batch batch) {
        columns = batch.columns();
        selection.copyFrom(batch.selection());
        return this;
    }

    @Override
    public Selection selection() {
        return selection;
    }

    @Override
    public ValueVector column(int index) {
        return columns[index];
    }
}
