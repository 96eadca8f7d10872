package dev.silt.ingest.kafka;

import dev.silt.ingest.definition.Subscription;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;

/**
 * The topics that some source reads, as Kafka described them at some time after {@code askedAtNanos}.
 *
 * @param topicIds for every partition
 * @param ends where the committed records end, for each partition whose leader answered
 */
public record TopicView(long askedAtNanos, Map<TopicPartition, Uuid> topicIds, Map<TopicPartition, Long> ends) {
    public List<TopicPartition> partitionsOf(Subscription subscription) {
        return topicIds.keySet().stream()
                .filter(partition -> subscription.includes(partition.topic())
                        && subscription.includesPartition(partition.partition()))
                .toList();
    }
}
