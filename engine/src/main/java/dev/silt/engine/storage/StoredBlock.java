package dev.silt.engine.storage;

import dev.silt.engine.buffer.CachedBlock;
import dev.silt.engine.buffer.Slice;
import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.io.FileFormat;
import java.io.IOException;

/** Where one block of a column lies, and what is known about it unread. */
public final class StoredBlock extends CachedBlock {
    private final ColumnChunk chunk;
    private final ColumnChunk.Extent extent;

    StoredBlock(ColumnChunk chunk, ColumnChunk.Extent extent) {
        this.chunk = chunk;
        this.extent = extent;
    }

    public BlockStatistics statistics() {
        return extent.statistics();
    }

    /** The block, from the cache or the disk. */
    public Block get() {
        return chunk.file().store().buffers().get(this);
    }

    ColumnChunk.Extent extent() {
        return extent;
    }

    @Override
    protected Slice slice() {
        return chunk;
    }

    /** Reads the block from the disk and checks it, whether or not it is cached. */
    @Override
    public Block read() {
        DataFile file = chunk.file();
        byte[] bytes = new byte[extent.length() + Block.PADDING];
        try {
            file.store().files().read(file.path(), extent.position(), bytes, extent.length());
        } catch (IOException cause) {
            throw FileFormat.failed("read " + file.path(), cause);
        }
        return open(bytes);
    }

    /** Takes the block's bytes with their padding. */
    Block open(byte[] bytes) {
        if (FileFormat.checksum(bytes, 0, extent.length()) != extent.checksum()) {
            throw FileFormat.damaged(
                    chunk.file().path(), "the block at byte " + extent.position() + " has a wrong checksum");
        }
        return Block.open(bytes, extent.length());
    }
}
