package dev.silt.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.server.kafka.Topics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

class RealKafkaTest extends NodeFixture {
    static Producer<String, String> producer(String bootstrapServers, Map<String, Object> extra) {
        Map<String, Object> settings = new HashMap<>(extra);
        settings.put("bootstrap.servers", bootstrapServers);
        return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
    }

    @Test
    void skipsAbortedTransactionsAndTheirMarkers() throws Exception {
        String topic = newTopic(1);
        followNumbers(topic, "");
        try (Producer<String, String> producer =
                producer(kafka().bootstrapServers(), Map.of("transactional.id", topic))) {
            producer.initTransactions();
            for (int n = 0; n < 4; n++) {
                producer.beginTransaction();
                producer.send(new ProducerRecord<>(topic, "{\"n\":" + n + "}")).get();
                if (n % 2 == 0) {
                    producer.commitTransaction();
                } else {
                    producer.abortTransaction();
                }
            }
        }
        eventually(() -> latest("SELECT next_offset, lag FROM system.partitions"), "[[8,0]]");
        assertThat(numbers()).isEqualTo("0,2");
    }

    @Test
    void readsEachCompressionAndRecordsOf16Megabytes() throws Exception {
        String topic = kafka().uniqueName("large");
        int size = 16 << 20;
        Topics.createIfMissing(kafka().admin(), topic, 1, Map.of("max.message.bytes", Integer.toString(2 * size)));
        for (String compression : List.of("none", "gzip", "snappy", "lz4", "zstd")) {
            Map<String, Object> settings = Map.of("compression.type", compression, "max.request.size", 2 * size);
            try (Producer<String, String> producer = producer(kafka().bootstrapServers(), settings)) {
                String text = "x".repeat(compression.equals("none") || compression.equals("zstd") ? size : 1000);
                producer.send(new ProducerRecord<>(
                                topic, "{\"name\":\"%s\",\"body\":\"%s\"}".formatted(compression, text)))
                        .get();
            }
        }
        sql("CREATE SOURCE s WITH (topic = '%s', format = 'json')".formatted(topic));
        latest("CHECKPOINT");
        assertThat(sql("SELECT count(DISTINCT name), sum(length(body)) FROM " + topic))
                .isEqualTo("[[5," + (2 * size + 3000) + "]]");
    }

    @Test
    void readsAddedPartitionsFromTheirBeginning() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 1);
        followNumbers(topic, ", start = 'latest'");
        kafka().admin()
                .createPartitions(Map.of(topic, NewPartitions.increaseTo(2)))
                .all()
                .get();
        try (Producer<String, String> producer = producer(kafka().bootstrapServers(), Map.of())) {
            producer.send(new ProducerRecord<>(topic, 1, null, "{\"n\":1}")).get();
        }
        assertThat(numbers()).isEqualTo("1");
    }

    @Test
    void stopsWhereRetentionHasRemovedItsNextOffset() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 1);
        followNumbers(topic, "");
        latest("ALTER SOURCE s PAUSE");
        sendNumbers(topic, 1, 5);
        kafka().admin()
                .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(3)))
                .all()
                .get();
        sql("ALTER SOURCE s RESUME");
        assertThatThrownBy(this::numbers)
                .hasMessageContaining("no longer has offset 1")
                .hasMessageContaining("RESET TO");
        sql("ALTER SOURCE s RESET TO 'earliest'");
        assertThat(numbers()).isEqualTo("0,3,4");
    }

    @Test
    void stopsAtATopicThatWasCreatedAgain() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 1);
        followNumbers(topic, "");
        assertThat(numbers()).isEqualTo("0");
        kafka().admin().deleteTopics(List.of(topic)).all().get();
        eventually(() -> kafka().admin().listTopics().names().get().contains(topic), "false");
        kafka().createTopic(topic, 1);
        try (Producer<String, String> producer = producer(kafka().bootstrapServers(), Map.of())) {
            for (int n = 10; n < 13; n++) {
                producer.send(new ProducerRecord<>(topic, "{\"n\":" + n + "}")).get();
            }
        }
        eventually(this::status, "deleted and created again");
        assertThat(sql("SELECT n FROM t")).isEqualTo("[[0]]");
        restart();
        assertThatThrownBy(this::numbers).hasMessageContaining("RESET TO '" + topic + "=earliest'");
        sql("ALTER SOURCE s RESET TO '" + topic + "=earliest'");
        assertThat(numbers()).isEqualTo("0,10,11,12");
    }
}
