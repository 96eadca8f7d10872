package dev.silt.ingest.order;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** What an ordering may ask Kafka about records that it has not fetched. */
public interface PartitionLog {
    /** The ends of the partitions, as they were at some time after {@code askedAtNanos}. */
    record Ends(long askedAtNanos, Map<TopicPartition, Long> offsets) {}

    /** The latest that are known. It does not wait. */
    Ends ends();

    /** The offset of the first record stamped at or after a time that passes a test, or else the partition's end. */
    long firstMatch(TopicPartition partition, long timestamp, Predicate<ConsumerRecord<ByteBuffer, ByteBuffer>> test);
}
