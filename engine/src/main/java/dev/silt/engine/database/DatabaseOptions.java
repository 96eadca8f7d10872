package dev.silt.engine.database;

import dev.silt.engine.buffer.RelevancePolicy;
import dev.silt.engine.buffer.ScanPolicy;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.storage.RowGroup;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;

/**
 * How a database runs. None of it is stored, so all of it may differ from one start to the next.
 *
 * @param cacheBytes the budget for encoded blocks
 * @param deltaBytes the budget for pending changes, above which writers wait for the checkpointer
 * @param writeLayerEntries the size at which a write layer moves into the read layer
 * @param rowGroupRows the size that new row groups aim for
 * @param viewLifetime the age at which a snapshot or a transaction that keeps superseded files is ended
 */
public record DatabaseOptions(
        FileSystem files,
        MeterRegistry meters,
        long cacheBytes,
        long deltaBytes,
        int writeLayerEntries,
        int rowGroupRows,
        ScanPolicy scanPolicy,
        Duration viewLifetime) {
    public static DatabaseOptions defaults() {
        long heap = Runtime.getRuntime().maxMemory();
        return new DatabaseOptions(
                new LocalFileSystem(true),
                new SimpleMeterRegistry(),
                heap / 4,
                heap / 8,
                32_768,
                RowGroup.TARGET_ROWS,
                new RelevancePolicy(),
                Duration.ofHours(1));
    }

    public DatabaseOptions withFiles(FileSystem other) {
        return new DatabaseOptions(
                other, meters, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withMeters(MeterRegistry registry) {
        return new DatabaseOptions(
                files, registry, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withCacheBytes(long bytes) {
        return new DatabaseOptions(
                files, meters, bytes, deltaBytes, writeLayerEntries, rowGroupRows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withDeltaBytes(long bytes) {
        return new DatabaseOptions(
                files, meters, cacheBytes, bytes, writeLayerEntries, rowGroupRows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withWriteLayerEntries(int entries) {
        return new DatabaseOptions(
                files, meters, cacheBytes, deltaBytes, entries, rowGroupRows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withRowGroupRows(int rows) {
        return new DatabaseOptions(
                files, meters, cacheBytes, deltaBytes, writeLayerEntries, rows, scanPolicy, viewLifetime);
    }

    public DatabaseOptions withScanPolicy(ScanPolicy policy) {
        return new DatabaseOptions(
                files, meters, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows, policy, viewLifetime);
    }

    public DatabaseOptions withViewLifetime(Duration lifetime) {
        return new DatabaseOptions(
                files, meters, cacheBytes, deltaBytes, writeLayerEntries, rowGroupRows, scanPolicy, lifetime);
    }
}
