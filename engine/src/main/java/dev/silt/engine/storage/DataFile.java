package dev.silt.engine.storage;

import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.vector.ValueVector;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file with some or all columns of a row group. It is deleted when its last holder releases it.
 *
 * <p>After the header come the blocks, column by column, and then a trailer: the number of sort columns and a vector
 * of {@linkplain RowGroup#blockKeys block keys} for each; the number of columns; and per column its id, its sketch, the
 * number of its blocks, and each block's position, length, checksum and statistics.
 */
public final class DataFile {
    private static final Logger LOG = LoggerFactory.getLogger(DataFile.class);

    private final Store store;
    private final long number;
    private final Path path;
    private final Map<Integer, ColumnChunk> chunks = new LinkedHashMap<>();
    private final AtomicInteger holders = new AtomicInteger(1);
    private ValueVector[] blockKeys = {};
    private long bytes;
    private volatile @Nullable String table;

    /** The creator is the first holder. */
    DataFile(Store store, long number) {
        this.store = store;
        this.number = number;
        path = FileFormat.ROW_GROUP.path(store.directory(), number);
    }

    /** Reads the trailer of an existing file, unless it is open already. The caller becomes a holder. */
    public static DataFile open(Store store, long number, @Nullable String table) {
        DataFile known = store.openedFiles().get(number);
        if (known != null) {
            known.retain();
            return known;
        }
        DataFile file = new DataFile(store, number);
        file.table = table;
        try {
            byte[] trailer = FileFormat.ROW_GROUP.readTrailer(store.files(), file.path);
            file.bytes = store.files().size(file.path);
            long blocksEnd = file.bytes - FileFormat.FRAME_END_BYTES - trailer.length;
            file.blockKeys = ByteSource.decode(file.path, trailer, input -> file.readTrailer(input, blocksEnd));
        } catch (IOException cause) {
            throw file.unreadable(cause);
        } catch (SiltException failure) {
            throw file.inTable(failure);
        }
        store.openedFiles().put(number, file);
        return file;
    }

    /** Names the table in reports of damage. */
    public void belongTo(String tableName) {
        table = tableName;
    }

    /** Fails unless each column has the blocks of a group of this size. */
    public void requireRows(int rowCount) {
        for (ColumnChunk chunk : chunks.values()) {
            long left = rowCount;
            for (StoredBlock block : chunk.blocks()) {
                int rows = block.statistics().rowCount();
                left = left > 0 && rows == Math.min(left, Block.MAX_ROWS) ? left - rows : -1;
            }
            if (left != 0) {
                throw damaged("it does not have the " + rowCount + " rows of its group");
            }
        }
    }

    /** Reads every block from the disk, and decodes it. */
    public void verify() {
        chunks.values().forEach(chunk -> chunk.blocks().forEach(StoredBlock::verify));
    }

    /** Copies the file a block at a time, and checks each checksum on the way. */
    public void copyTo(OutputStream output) throws IOException {
        byte[] trailer;
        try {
            trailer = FileFormat.ROW_GROUP.readTrailer(store.files(), path);
        } catch (IOException cause) {
            throw unreadable(cause);
        } catch (SiltException failure) {
            throw isDeleted() ? tooOld() : inTable(failure);
        }
        output.write(FileFormat.ROW_GROUP.header());
        for (ColumnChunk chunk : chunks.values()) {
            for (StoredBlock block : chunk.blocks()) {
                block.copyTo(output);
            }
        }
        FileFormat.writeFrame(output, trailer, trailer.length);
    }

    public long number() {
        return number;
    }

    public Path path() {
        return path;
    }

    public long bytes() {
        return bytes;
    }

    public void retain() {
        if (holders.getAndIncrement() <= 0) {
            throw new IllegalStateException(path + " was already deleted");
        }
    }

    public void release() {
        if (holders.decrementAndGet() == 0) {
            chunks.values().forEach(store.buffers()::discard);
            store.openedFiles().remove(number);
            try {
                store.files().delete(path);
            } catch (IOException failure) {
                LOG.warn("Could not delete {}; the next start will: {}", path, failure.getMessage());
            }
        }
    }

    public Store store() {
        return store;
    }

    SiltException damaged(String how) {
        return inTable(FileFormat.damaged(path, how));
    }

    SiltException inTable(SiltException failure) {
        String name = table;
        return name == null ? failure : failure.inTable(name);
    }

    /** Why a read failed, in the user's terms. */
    SiltException unreadable(IOException cause) {
        if (isDeleted()) {
            return tooOld();
        } else if (!store.files().exists(path)) {
            return damaged("it is missing");
        }
        return cause instanceof EOFException
                ? damaged("it is cut short")
                : inTable(FileFormat.failed("read " + path, cause));
    }

    Map<Integer, ColumnChunk> chunks() {
        return chunks;
    }

    ValueVector[] blockKeys() {
        return blockKeys;
    }

    void describe(ValueVector[] keys, long size) {
        blockKeys = keys;
        bytes = size;
    }

    ByteSink trailer(ValueVector[] keys) throws IOException {
        ByteSink output = new ByteSink();
        output.writeInt(keys.length);
        for (ValueVector key : keys) {
            PlainFormat.writeVector(output, key);
        }
        output.writeInt(chunks.size());
        for (Map.Entry<Integer, ColumnChunk> column : chunks.entrySet()) {
            output.writeInt(column.getKey());
            column.getValue().sketch().write(output);
            output.writeInt(column.getValue().blocks().size());
            for (StoredBlock block : column.getValue().blocks()) {
                output.writeLong(block.extent().position());
                output.writeInt(block.extent().length());
                output.writeInt(block.extent().checksum());
                block.statistics().write(output);
            }
        }
        return output;
    }

    /** Returns the block keys. The blocks must fill the file without a gap, so that a checksum covers every byte. */
    private ValueVector[] readTrailer(ByteSource input, long blocksEnd) throws IOException {
        ValueVector[] keys = new ValueVector[input.readCount(1)];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = PlainFormat.readVector(input);
        }
        long position = FileFormat.HEADER_BYTES;
        for (int columns = input.readCount(1); columns > 0; columns--) {
            int columnId = input.readInt();
            DistinctSketch sketch = DistinctSketch.read(input);
            List<ColumnChunk.Extent> blocks = new ArrayList<>();
            for (int count = input.readCount(1); count > 0; count--) {
                ColumnChunk.Extent extent = new ColumnChunk.Extent(
                        input.readLong(), input.readInt(), input.readInt(), BlockStatistics.read(input));
                ByteSource.require(extent.position() == position && extent.length() > 0, "a block is out of place");
                position += extent.length();
                blocks.add(extent);
            }
            ByteSource.require(
                    chunks.put(columnId, new ColumnChunk(this, blocks, sketch)) == null, "it has a column twice");
        }
        ByteSource.require(position == blocksEnd && !chunks.isEmpty(), "its blocks do not fill it");
        return keys;
    }

    private boolean isDeleted() {
        return holders.get() <= 0;
    }

    /** Only a reader whose pin was revoked can come to a file that has been deleted. */
    private static SiltException tooOld() {
        return new SiltException(
                ErrorCode.SNAPSHOT_TOO_OLD, "the snapshot is too old, and its files were freed; run the query again");
    }
}
