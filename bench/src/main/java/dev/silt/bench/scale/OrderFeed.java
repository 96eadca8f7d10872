package dev.silt.bench.scale;

import dev.silt.server.kafka.EmbeddedKafka;
import dev.silt.server.kafka.Topics;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Changes, mostly to orders, sent through a real broker in this process. Each topic has one partition. */
public final class OrderFeed implements AutoCloseable {
    private final EmbeddedKafka broker;
    private final Map<String, Object> client;
    private final KafkaProducer<String, String> producer;

    public OrderFeed(Path folder) {
        broker = EmbeddedKafka.start(folder, 0);
        client = Map.of(ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, broker.bootstrapServers());
        Map<String, Object> settings = new HashMap<>(client);
        settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 256 << 10);
        producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
    }

    /** The key of the order at a position from 1. TPC-H uses the first 8 of every 32 keys. */
    static long keyAt(long position) {
        return position / 8 * 32 + position % 8;
    }

    /** A key that TPC-H leaves unused, near the order at a position. */
    static long freeKeyAt(long position) {
        return keyAt(position) + 8;
    }

    /** Every column of an order, placed after the last date that TPC-H's queries ask about. */
    static String wholeRow(long key, String clerk, Random random) {
        return "{\"o_orderkey\":" + key + ",\"o_custkey\":" + random.nextInt(1, 150_000)
                + ",\"o_orderstatus\":\"O\",\"o_totalprice\":" + BigDecimal.valueOf(random.nextInt(50_000_000), 2)
                + ",\"o_orderdate\":\"" + LocalDate.of(2000, 1, 1).plusDays(random.nextInt(1000))
                + "\",\"o_orderpriority\":\"2-HIGH\",\"o_clerk\":\"" + clerk
                + "\",\"o_shippriority\":0,\"o_comment\":\"amended at the customer's wish, case " + random.nextInt()
                + "\"}";
    }

    static String createSource(String topic) {
        return "CREATE SOURCE %1$s INTO orders WITH (topic = '%1$s', format = 'json')".formatted(topic);
    }

    public List<String> serverFlags() {
        return List.of("--kafka=" + broker.bootstrapServers());
    }

    public void createTopic(String topic) {
        try (Admin admin = Admin.create(client)) {
            Topics.createIfMissing(admin, topic, 1, Map.of());
        }
    }

    /** Returns once the broker has them all. */
    public void send(String topic, Stream<String> events) throws IOException {
        AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
        events.forEach(event -> {
            Future<?> unused = producer.send(
                    new ProducerRecord<>(topic, event), (_, thrown) -> failure.compareAndSet(null, thrown));
        });
        producer.flush();
        if (failure.get() != null) {
            throw new IOException("the broker did not take a change", failure.get());
        }
    }

    @Override
    public void close() {
        producer.close();
        broker.close();
    }
}
