package dev.silt.ingest;

import dev.silt.ingest.kafka.TopicView;
import dev.silt.ingest.run.Source;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code system.partitions}.
 *
 * @param nextOffset everything before it is visible and durable
 * @param endOffset where the partition's committed records ended when last asked; null while unknown
 */
public record PartitionStatus(
        String source,
        String topic,
        int partition,
        long nextOffset,
        @Nullable Long endOffset) {
    static List<PartitionStatus> of(Source source, TopicView view) {
        return source.progress().positions().entrySet().stream()
                .map(entry -> new PartitionStatus(
                        source.definition().name(),
                        entry.getKey().topic(),
                        entry.getKey().partition(),
                        entry.getValue().nextOffset(),
                        view.ends().get(entry.getKey())))
                .sorted(Comparator.comparing(PartitionStatus::topic).thenComparingInt(PartitionStatus::partition))
                .toList();
    }

    public @Nullable Long lag() {
        return endOffset == null ? null : Long.valueOf(Math.max(0, endOffset - nextOffset));
    }
}
