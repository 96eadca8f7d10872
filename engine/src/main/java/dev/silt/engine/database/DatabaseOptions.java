package dev.silt.engine.database;

import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.storage.RowGroup;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;

/**
 * How a database runs. None of it is stored, so all of it may differ from one start to the next.
 *
 * @param cacheBytes the budget for encoded blocks
 * @param deltaBytes the budget for pending changes, above which writers wait for the checkpointer
 * @param writeLayerEntries the size at which a write layer moves into the read layer
 * @param rowGroupRows the size that new row groups aim for
 */
public record DatabaseOptions(
        FileSystem files,
        MeterRegistry meters,
        long cacheBytes,
        long deltaBytes,
        int writeLayerEntries,
        int rowGroupRows) {
    public static DatabaseOptions defaults() {
        long heap = Runtime.getRuntime().maxMemory();
        return new DatabaseOptions(
                new LocalFileSystem(), new SimpleMeterRegistry(), heap / 4, heap / 8, 32_768, RowGroup.TARGET_ROWS);
    }

    public DatabaseOptions withFiles(FileSystem other) {
        return new DatabaseOptions(other, meters, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows);
    }

    public DatabaseOptions withMeters(MeterRegistry registry) {
        return new DatabaseOptions(files, registry, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows);
    }

    public DatabaseOptions withCacheBytes(long bytes) {
        return new DatabaseOptions(files, meters, bytes, deltaBytes, writeLayerEntries, rowGroupRows);
    }

    public DatabaseOptions withDeltaBytes(long bytes) {
        return new DatabaseOptions(files, meters, cacheBytes, bytes, writeLayerEntries, rowGroupRows);
    }

    public DatabaseOptions withWriteLayerEntries(int entries) {
        return new DatabaseOptions(files, meters, cacheBytes, deltaBytes, entries, rowGroupRows);
    }

    public DatabaseOptions withRowGroupRows(int rows) {
        return new DatabaseOptions(files, meters, cacheBytes, deltaBytes, writeLayerEntries, rows);
    }
}
