package dev.silt.server.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.testcontainers.kafka.KafkaContainer;

/**
 * The real broker of all integration tests, started once per JVM: embedded, or in a container under
 * {@code -Pcontainers}. Tests keep apart by topic names.
 */
public final class TestKafka {
    private static @Nullable TestKafka shared;

    private final AtomicInteger names = new AtomicInteger();
    private final String bootstrapServers;
    private final Admin admin;
    private final KafkaProducer<byte[], byte[]> producer;

    private TestKafka(String bootstrapServers) {
        this.bootstrapServers = bootstrapServers;
        admin = Admin.create(Map.of("bootstrap.servers", bootstrapServers));
        producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", bootstrapServers), new ByteArraySerializer(), new ByteArraySerializer());
    }

    public static synchronized TestKafka shared() {
        if (shared == null) {
            String image = System.getProperty("silt.test.kafka.image");
            shared = new TestKafka(image == null ? startEmbedded() : startContainer(image));
        }
        return shared;
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    public Admin admin() {
        return admin;
    }

    /** A name that no other test has, for a topic or as the first part of several. */
    public String uniqueName(String hint) {
        return hint + "_" + names.incrementAndGet();
    }

    /** Creates a topic unless it exists, and returns its name. */
    public String createTopic(String topic, int partitions) {
        Topics.createIfMissing(admin, topic, partitions, Map.of());
        return topic;
    }

    public static ProducerRecord<byte[], byte[]> record(String topic, @Nullable String key, @Nullable String value) {
        return new ProducerRecord<>(
                topic, key == null ? null : key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8));
    }

    public void send(String topic, @Nullable String key, @Nullable String value) {
        send(List.of(record(topic, key, value)));
    }

    /** Returns once the broker has all the records. Their topics must exist. */
    public void send(List<ProducerRecord<byte[], byte[]>> records) {
        List<Future<RecordMetadata>> receipts =
                records.stream().map(producer::send).toList();
        producer.flush();
        try {
            for (Future<RecordMetadata> receipt : receipts) {
                receipt.get();
            }
        } catch (ExecutionException | InterruptedException failure) {
            throw new AssertionError("the broker did not take a record", failure);
        }
    }

    private static String startEmbedded() {
        try {
            // Under target/, so that `mvn clean` removes it: the broker lives until the JVM ends.
            Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target", "test-kafka")), "broker");
            return EmbeddedKafka.start(folder, 0, Map.of("auto.create.topics.enable", "false"))
                    .bootstrapServers();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String startContainer(String image) {
        KafkaContainer container = new KafkaContainer(image).withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false");
        container.start();
        return container.getBootstrapServers();
    }
}
