package dev.silt.server.demo;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.server.kafka.Topics;
import dev.silt.server.node.Node;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the shop running beside a node, to which it sends its changes as any database would: through Kafka. */
public final class Demo implements AutoCloseable {
    public static final String SAMPLE_QUERY = "SELECT status, count(*) AS orders, sum(total) AS revenue,"
            + " max(updated_at) AS last_change FROM orders GROUP BY status ORDER BY orders DESC";

    private static final Logger LOG = LoggerFactory.getLogger(Demo.class);
    private static final String SOURCE = "demo_shop";
    private static final int TICKS_PER_SECOND = 20;
    private static final Map<String, String> BOUNDED_TOPIC =
            Map.of("retention.bytes", Long.toString(512L << 20), "segment.bytes", Long.toString(64L << 20));

    private final KafkaProducer<String, @Nullable String> producer;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("silt-demo").daemon().factory());
    private final int ordersPerSecond;
    private @Nullable ScheduledFuture<?> ticking;
    private long ticks;
    private volatile boolean failed;

    private Demo(Map<String, Object> kafka, int ordersPerSecond) {
        Map<String, Object> settings = new HashMap<>(kafka);
        settings.put("key.serializer", StringSerializer.class);
        settings.put("value.serializer", StringSerializer.class);
        settings.putIfAbsent("compression.type", "lz4");
        settings.putIfAbsent("batch.size", 256 << 10);
        producer = new KafkaProducer<>(settings);
        this.ordersPerSecond = ordersPerSecond;
    }

    /** Returns once the shop's past is visible, and new orders are coming. */
    public static Demo start(Node node, int ordersPerSecond) {
        Map<String, Object> kafka = new HashMap<>(node.kafkaClientSettings());
        Demo demo = new Demo(kafka, ordersPerSecond);
        LocalSql silt = new LocalSql(node);
        try (Admin admin = Admin.create(kafka)) {
            declare(silt);
            Shop.TABLES.forEach(
                    table -> Topics.createIfMissing(admin, ChangeStream.TOPIC_PREFIX + table, 1, BOUNDED_TOPIC));
            Shop shop = reopen(silt, new ChangeStream(demo::send));
            shop.snapshot(Instant.now());
            demo.producer.flush();
            demo.ticking = demo.clock.scheduleAtFixedRate(
                    () -> demo.tick(shop), 0, 1000 / TICKS_PER_SECOND, TimeUnit.MILLISECONDS);
            silt.latestRows(SAMPLE_QUERY);
            return demo;
        } catch (RuntimeException failure) {
            demo.close();
            throw failure;
        }
    }

    @Override
    public void close() {
        if (ticking != null) {
            ticking.cancel(false);
        }
        clock.close();
        producer.close(Duration.ofSeconds(5));
    }

    /** The source comes first and marks the tables as the demo's: a user's own {@code orders} must stay untouched. */
    private static void declare(LocalSql silt) {
        if (silt.rows("SELECT name FROM system.sources WHERE name = '" + SOURCE + "'")
                .isEmpty()) {
            for (List<String> table : silt.rows("SELECT lower(name) FROM system.tables")) {
                if (Shop.TABLES.contains(table.getFirst())) {
                    throw new SiltException(
                            ErrorCode.ALREADY_EXISTS,
                            "the data folder has a table \"%s\" that is not the demo's: choose another --data-dir"
                                    .formatted(table.getFirst()));
                }
            }
            silt.rows("CREATE SOURCE %s WITH (topic_pattern = '%s.*', format = 'debezium', decimal_encoding = 'text')"
                    .formatted(SOURCE, ChangeStream.TOPIC_PREFIX.replace(".", "\\.")));
        }
        silt.rows(Shop.DEFINITIONS);
    }

    private static Shop reopen(LocalSql silt, ChangeStream changes) {
        long lastId = Long.parseLong(silt.latestRows("SELECT coalesce(max(id), 0) FROM orders")
                .getFirst()
                .getFirst());
        List<Shop.OpenOrder> open = new ArrayList<>();
        for (List<String> row :
                silt.rows("SELECT id, status, placed_at FROM orders WHERE status IN ('placed', 'paid', 'shipped')")) {
            open.add(new Shop.OpenOrder(Long.parseLong(row.get(0)), row.get(1), Instant.parse(row.get(2))));
        }
        return new Shop(changes, new SplittableRandom(lastId), lastId, open);
    }

    private void tick(Shop shop) {
        long due = (ticks + 1) * ordersPerSecond / TICKS_PER_SECOND - ticks * ordersPerSecond / TICKS_PER_SECOND;
        ticks++;
        try {
            for (long order = 0; order < due && !failed; order++) {
                shop.step(Instant.now());
            }
        } catch (RuntimeException failure) {
            stopAfter(failure);
        }
    }

    // The callback reports failures, so the future is not needed.
    @SuppressWarnings("FutureReturnValueIgnored")
    private void send(String topic, String key, @Nullable String value) {
        producer.send(new ProducerRecord<>(topic, key, value), (_, failure) -> {
            if (failure != null) {
                stopAfter(failure);
            }
        });
    }

    private void stopAfter(Exception failure) {
        if (!failed) {
            failed = true;
            LOG.error("The shop has stopped, since Kafka did not take a record: {}", failure.getMessage());
        }
    }
}
