package dev.silt.engine.storage;

import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.vector.ValueRange;
import java.util.List;

/** One column of one row group. Every block but the last is full. */
public final class ColumnChunk {
    private final DataFile file;
    private final List<StoredBlock> blocks;
    private final DistinctSketch sketch;
    private final ValueRange range;

    ColumnChunk(DataFile file, List<StoredBlock> blocks, DistinctSketch sketch) {
        this.file = file;
        this.blocks = List.copyOf(blocks);
        this.sketch = sketch;
        range = blocks.stream()
                .map(block -> block.statistics().range())
                .reduce(ValueRange::union)
                .orElseThrow();
    }

    public DataFile file() {
        return file;
    }

    public List<StoredBlock> blocks() {
        return blocks;
    }

    public DistinctSketch sketch() {
        return sketch;
    }

    public ValueRange range() {
        return range;
    }

    public long bytes() {
        return blocks.stream().mapToLong(StoredBlock::length).sum();
    }
}
