package dev.silt.engine.storage;

import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.vector.ValueVector;
import java.io.DataInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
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

    /** The creator is the first holder. */
    DataFile(Store store, long number) {
        this.store = store;
        this.number = number;
        path = FileFormat.ROW_GROUP.path(store.directory(), number);
    }

    /** Reads the trailer of an existing file, unless it is open already. The caller becomes a holder. */
    public static DataFile open(Store store, long number) throws IOException {
        DataFile file = store.openedFiles().get(number);
        if (file != null) {
            file.retain();
            return file;
        }
        file = new DataFile(store, number);
        store.openedFiles().put(number, file);
        DataInput input = FileFormat.ROW_GROUP.readTrailer(store.files(), file.path);
        ValueVector[] keys = new ValueVector[input.readInt()];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = PlainFormat.readVector(input);
        }
        for (int columns = input.readInt(); columns > 0; columns--) {
            int columnId = input.readInt();
            DistinctSketch sketch = DistinctSketch.read(input);
            List<ColumnChunk.Extent> blocks = new ArrayList<>();
            for (int count = input.readInt(); count > 0; count--) {
                blocks.add(new ColumnChunk.Extent(
                        input.readLong(), input.readInt(), input.readInt(), BlockStatistics.read(input)));
            }
            file.chunks.put(columnId, new ColumnChunk(file, blocks, sketch));
        }
        file.describe(keys, store.files().size(file.path));
        return file;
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
}
