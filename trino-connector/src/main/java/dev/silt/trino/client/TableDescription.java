package dev.silt.trino.client;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's part of a table, as a lease sees it. The node's {@code /v1/openapi.json} explains the members. */
public record TableDescription(
        String name, long rowCount, int rowGroups, List<String> primaryKey, List<Column> columns, List<Feed> feeds) {

    public record Column(
            String name,
            String type,
            boolean nullable,
            @Nullable Statistics statistics) {}

    public record Statistics(
            long distinct,
            double nullFraction,
            @Nullable String min,
            @Nullable String max) {}

    public record Feed(
            String topic,
            @Nullable Integer partitionCount,
            @Nullable Integer firstPartitionCount,
            @Nullable List<Range> partitions) {

        public boolean includes(int partition) {
            return partitions == null
                    || partitions.stream().anyMatch(range -> range.first() <= partition && partition <= range.last());
        }
    }

    public record Range(int first, int last) {}
}
