package dev.silt.ingest.kafka;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteBufferDeserializer;

/**
 * A consumer whose polls are bounded in bytes after decompression. Kafka bounds only what it fetches, and a megabyte of
 * that can hold gigabytes. When a deserializer refuses a record, a poll returns those before it, and the next poll
 * starts with it.
 */
final class BoundedConsumer extends KafkaConsumer<ByteBuffer, ByteBuffer> {
    /** A record is copied several times on its way into a table. */
    private static final long MAX_RECORD_BYTES =
            Math.min(Limits.RECORD_BYTES, Runtime.getRuntime().maxMemory() / 16);

    private static final int LEAST_POLL_BYTES = 4 << 20;

    private static final class Refused extends RuntimeException {
        Refused() {
            super(null, null, false, false);
        }
    }

    /** What the running poll has taken. */
    private static final class Tally {
        private final long limit;
        private long bytes;
        private long lastKeyBytes;

        Tally(long limit) {
            this.limit = limit;
        }

        ByteBuffer take(ByteBuffer data, boolean isKey) {
            // A record's own key must not keep its value out, or no poll could ever take it.
            if (data.remaining() > MAX_RECORD_BYTES || bytes - (isKey ? 0 : lastKeyBytes) > limit) {
                throw new Refused();
            }
            bytes += data.remaining();
            lastKeyBytes = isKey ? data.remaining() : 0;
            return data;
        }
    }

    /** Kafka tells a deserializer that is a listener of every metadata response, before it fetches by it. */
    private static final class Counter extends ByteBufferDeserializer implements ClusterResourceListener {
        private final Tally tally;
        private final boolean forKeys;
        private final Runnable onMetadata;

        Counter(Tally tally, boolean forKeys, Runnable onMetadata) {
            this.tally = tally;
            this.forKeys = forKeys;
            this.onMetadata = onMetadata;
        }

        @Override
        public ByteBuffer deserialize(String topic, Headers headers, ByteBuffer data) {
            return tally.take(data, forKeys);
        }

        @Override
        public void onUpdate(ClusterResource cluster) {
            onMetadata.run();
        }
    }

    private final Tally tally;

    BoundedConsumer(Map<String, Object> settings, int fetchBytes, Runnable onMetadata) {
        this(settings, new Tally(Math.max(LEAST_POLL_BYTES, fetchBytes)), onMetadata);
    }

    private BoundedConsumer(Map<String, Object> settings, Tally tally, Runnable onMetadata) {
        super(settings, new Counter(tally, true, onMetadata), new Counter(tally, false, () -> {}));
        this.tally = tally;
    }

    @Override
    public ConsumerRecords<ByteBuffer, ByteBuffer> poll(Duration timeout) {
        tally.bytes = 0;
        tally.lastKeyBytes = 0;
        try {
            return super.poll(timeout);
        } catch (RecordDeserializationException first) {
            // Nothing came before it, so it was refused for its own size.
            TopicPartition partition = first.topicPartition();
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "offset %d of partition %d of topic %s has a key or value of over %d MiB: skip it with ALTER SOURCE … RESET TO '%s:%d=%d'"
                            .formatted(
                                    first.offset(),
                                    partition.partition(),
                                    partition.topic(),
                                    MAX_RECORD_BYTES >> 20,
                                    partition.topic(),
                                    partition.partition(),
                                    first.offset() + 1));
        } catch (OutOfMemoryError _) {
            // Kafka allocates what a compressed record says that it needs, before anyone can look.
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the next records do not fit in memory once decompressed: raise --memory, or skip them with ALTER SOURCE … RESET");
        }
    }
}
