package dev.silt.engine.storage;

import dev.silt.engine.buffer.Slice;
import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.vector.ValueRange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One column of one row group. Its blocks lie end to end, and every one but the last is full. */
public final class ColumnChunk extends Slice {
    /** A block as the file's trailer describes it. */
    record Extent(long position, int length, int checksum, BlockStatistics statistics) {}

    private static final int MAX_READ_BYTES = 16 << 20;

    private final DataFile file;
    private final List<StoredBlock> blocks;
    private final DistinctSketch sketch;
    private final ValueRange range;
    private final long bytes;

    ColumnChunk(DataFile file, List<Extent> extents, DistinctSketch sketch) {
        this.file = file;
        this.sketch = sketch;
        bytes = extents.stream().mapToLong(Extent::length).sum();
        range = extents.stream()
                .map(extent -> extent.statistics().range())
                .reduce(ValueRange::union)
                .orElseThrow();
        blocks = extents.stream().map(extent -> new StoredBlock(this, extent)).toList();
    }

    public DataFile file() {
        return file;
    }

    @Override
    public List<StoredBlock> blocks() {
        return blocks;
    }

    public DistinctSketch sketch() {
        return sketch;
    }

    public ValueRange range() {
        return range;
    }

    @Override
    public long bytes() {
        return bytes;
    }

    @Override
    protected List<Block> readAll() {
        if (bytes > MAX_READ_BYTES) {
            return blocks.stream().map(StoredBlock::read).toList();
        }
        byte[] all = new byte[(int) bytes];
        try {
            file.store()
                    .files()
                    .readUncached(file.path(), blocks.getFirst().extent().position(), all, all.length);
        } catch (IOException cause) {
            throw file.unreadable(cause);
        }
        List<Block> opened = new ArrayList<>();
        int start = 0;
        for (StoredBlock block : blocks) {
            int end = start + block.extent().length();
            opened.add(block.open(Arrays.copyOfRange(all, start, end + Block.PADDING)));
            start = end;
        }
        return opened;
    }
}
