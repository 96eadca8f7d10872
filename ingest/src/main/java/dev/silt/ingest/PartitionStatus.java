package dev.silt.ingest;

import org.jspecify.annotations.Nullable;

/**
 * A row of {@code system.partitions}.
 *
 * @param nextOffset everything before it is visible and durable
 * @param endOffset where the partition's committed records ended when last asked; null while unknown
 */
public record PartitionStatus(String source, String topic, int partition, long nextOffset, @Nullable Long endOffset) {
    public @Nullable Long lag() {
        return endOffset == null ? null : Long.valueOf(Math.max(0, endOffset - nextOffset));
    }
}
