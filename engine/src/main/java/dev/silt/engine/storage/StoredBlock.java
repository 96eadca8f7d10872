package dev.silt.engine.storage;

import dev.silt.engine.buffer.CachedBlock;
import dev.silt.engine.buffer.Slice;
import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.io.OutputStream;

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
        return open(readBytes());
    }

    /** Takes the block's bytes with their padding. */
    Block open(byte[] bytes) {
        check(bytes);
        try {
            return Block.open(bytes, extent.length());
        } catch (SiltException malformed) {
            throw malformed(malformed);
        }
    }

    void copyTo(OutputStream output) throws IOException {
        byte[] bytes = readBytes();
        check(bytes);
        output.write(bytes, 0, extent.length());
    }

    void verify() {
        Block block = read();
        if (block.rowCount() != statistics().rowCount()) {
            throw chunk.file().damaged(place() + " has a wrong number of rows");
        }
        ValueVector values = ValueVector.create(statistics().range().bounds().layout(), Batch.CAPACITY);
        Selection rows = new Selection();
        try {
            for (int from = 0; from < block.rowCount(); from += Batch.CAPACITY) {
                rows.selectAll(Math.min(Batch.CAPACITY, block.rowCount() - from));
                block.decode(from, rows, values);
            }
        } catch (RuntimeException failure) {
            throw malformed(failure);
        }
    }

    private byte[] readBytes() {
        DataFile file = chunk.file();
        byte[] bytes = new byte[extent.length() + Block.PADDING];
        try {
            file.store().files().read(file.path(), extent.position(), bytes, extent.length());
        } catch (IOException cause) {
            throw file.unreadable(cause);
        }
        return bytes;
    }

    private void check(byte[] bytes) {
        if (FileFormat.checksum(bytes, 0, extent.length()) != extent.checksum()) {
            throw chunk.file().damaged(place() + " has a wrong checksum");
        }
    }

    private SiltException malformed(RuntimeException cause) {
        return chunk.file().inTable(FileFormat.malformed(chunk.file().path(), cause));
    }

    private String place() {
        return "the block at byte " + extent.position();
    }
}
