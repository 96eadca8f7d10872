package dev.silt.engine.storage;

import dev.silt.engine.buffer.CachedBlock;
import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.io.FileFormat;
import java.io.IOException;

/** Where one block of a column lies, and what is known about it unread. */
public final class StoredBlock extends CachedBlock {
    private final DataFile file;
    private final long position;
    private final int length;
    private final int checksum;
    private final BlockStatistics statistics;

    StoredBlock(DataFile file, long position, int length, int checksum, BlockStatistics statistics) {
        this.file = file;
        this.position = position;
        this.length = length;
        this.checksum = checksum;
        this.statistics = statistics;
    }

    public BlockStatistics statistics() {
        return statistics;
    }

    /** The block, from the cache or the disk. */
    public Block get() {
        return file.store().buffers().get(this);
    }

    long position() {
        return position;
    }

    int length() {
        return length;
    }

    int checksum() {
        return checksum;
    }

    @Override
    protected Block read() {
        byte[] bytes = new byte[length + Block.PADDING];
        try {
            file.store().files().read(file.path(), position, bytes, length);
        } catch (IOException cause) {
            throw FileFormat.failed("read " + file.path(), cause);
        }
        if (FileFormat.checksum(bytes, 0, length) != checksum) {
            throw FileFormat.damaged(file.path(), "the block at byte " + position + " has a wrong checksum");
        }
        return Block.open(bytes, length);
    }
}
