package dev.silt.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.kafka.KafkaClients;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Records that are small on the wire, and so pass every limit of the broker. */
class LargeRecordsTest extends NodeFixture {
    @Test
    void aPollIsBoundedAfterDecompressionAndSkipsNothing() {
        String topic = newTopic(1);
        try (Producer<String, String> producer = compressing()) {
            for (int n = 0; n < 60; n++) {
                String large = " ".repeat(n == 30 ? 5 << 20 : 1 << 20);
                var _ = producer.send(
                        new ProducerRecord<>(topic, n % 3 == 0 ? large : null, n % 4 == 0 ? null : large));
            }
        }
        KafkaClients clients = new KafkaClients(Map.of("bootstrap.servers", kafka().bootstrapServers()));
        List<Long> offsets = new ArrayList<>();
        try (Consumer<ByteBuffer, ByteBuffer> consumer = clients.consumer(1 << 20, () -> {})) {
            TopicPartition partition = new TopicPartition(topic, 0);
            consumer.assign(List.of(partition));
            consumer.seek(partition, 0);
            while (offsets.size() < 60) {
                ConsumerRecords<ByteBuffer, ByteBuffer> records = consumer.poll(Duration.ofMinutes(1));
                records.forEach(record -> offsets.add(record.offset()));
                assertThat(records.count()).isBetween(1, 8);
                assertThat(records.nextOffsets().get(partition).offset()).isEqualTo(offsets.getLast() + 1);
            }
        }
        assertThat(offsets).isEqualTo(LongStream.range(0, 60).boxed().toList());
    }

    @Test
    void anOversizedRecordStopsItsSourceUntilItIsSkipped() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 1);
        try (Producer<String, String> producer = compressing()) {
            producer.send(new ProducerRecord<>(topic, "{\"n\":1}" + " ".repeat(64 << 20)))
                    .get();
        }
        sendNumbers(topic, 2, 3);
        followNumbers(topic, "");
        eventually(this::status, "MiB: skip it with ALTER SOURCE … RESET TO '" + topic + ":0=2'");
        assertThat(sql("SELECT n FROM t")).isEqualTo("[[0]]");
        sql("ALTER SOURCE s RESET TO '" + topic + ":0=2'");
        assertThat(numbers()).isEqualTo("0,2");
    }

    private static Producer<String, String> compressing() {
        int bytes = 80 << 20;
        return RealKafkaTest.producer(
                kafka().bootstrapServers(),
                Map.of("compression.type", "zstd", "max.request.size", "" + bytes, "buffer.memory", "" + bytes));
    }
}
