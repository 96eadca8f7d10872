package dev.silt.bench.ingest;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.peer.Peer;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.server.kafka.EmbeddedKafka;
import dev.silt.server.kafka.Topics;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A broker in this process, with the events in its topics. They and the rows before them are kept between runs. */
final class ChangeLog implements AutoCloseable {
    static final int PARTITIONS = 4;

    /** Events with schemas are eight times as large, so that topic has only the first tenth of them. */
    private static final int SCHEMA_SHARE = 10;

    record Topic(String name, long events) {}

    private final Path folder;
    private final EmbeddedKafka broker;
    private final Topic plain;
    private final Topic withSchemas;

    ChangeLog(Path data, double scale, long events) throws IOException {
        folder = data.resolve("ingest-%s-%d".formatted(scale, events));
        plain = new Topic("plain.lineitem", events);
        withSchemas = new Topic("schemas.lineitem", events / SCHEMA_SHARE);
        boolean complete = Files.exists(checksumFile(plain));
        if (!complete) {
            Folder.delete(folder);
            Files.createDirectories(folder);
        }
        broker = EmbeddedKafka.start(
                folder.resolve("kafka"), 0, Map.of("log.retention.ms", "-1", "log.segment.delete.delay.ms", "0"));
        if (!complete) {
            generate(scale);
        }
    }

    Path folder() {
        return folder;
    }

    String address() {
        return broker.bootstrapServers();
    }

    Topic plain() {
        return plain;
    }

    Topic withSchemas() {
        return withSchemas;
    }

    /** The table before the events, with bars between its values. */
    Path rowsFile() {
        return folder.resolve("lineitem.tbl");
    }

    /** Fails unless a system's lineitem is what the model held after a topic's events. */
    void check(Peer peer, Topic topic) throws IOException {
        String found = peer.query(Lineitems.checksumQuery()).rows().getFirst().stream()
                .map(String::valueOf)
                .collect(Collectors.joining(","));
        String expected = Files.readString(checksumFile(topic));
        if (!found.equals(expected)) {
            throw new IOException(
                    "after %s the table's checksums are %s, not %s".formatted(topic.name, found, expected));
        }
    }

    /** A consumer at the start of a topic, with the same settings as Silt's own. */
    Consumer<ByteBuffer, ByteBuffer> consumer(Topic topic) {
        Consumer<ByteBuffer, ByteBuffer> consumer = new KafkaClients(Map.of("bootstrap.servers", address())).consumer();
        List<TopicPartition> partitions = IntStream.range(0, PARTITIONS)
                .mapToObj(partition -> new TopicPartition(topic.name, partition))
                .toList();
        consumer.assign(partitions);
        partitions.forEach(partition -> consumer.seek(partition, 0));
        return consumer;
    }

    Producer<byte[], byte[]> producer() {
        Map<String, Object> settings = new HashMap<>(Map.of("bootstrap.servers", address(), "batch.size", 256 << 10));
        return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    Admin admin() {
        return Admin.create(Map.of("bootstrap.servers", address()));
    }

    @Override
    public void close() {
        broker.close();
    }

    private Path checksumFile(Topic topic) {
        return folder.resolve(topic.name + ".checksum");
    }

    private void generate(double scale) throws IOException {
        Report.progress("generating %,d events in %s".formatted(plain.events, folder));
        Lineitems table = new Lineitems(scale);
        if (!table.hasRoomFor(plain.events / 8)) {
            throw new IOException("scale %s has too few free keys for %d events".formatted(scale, plain.events));
        }
        try (Writer rows = Files.newBufferedWriter(rowsFile())) {
            for (int row = 0; row < table.size(); row++) {
                rows.append(table.line(row)).append('\n');
            }
        }
        CompletableFuture<Exception> failure = new CompletableFuture<>();
        Callback onFailure = (_, cause) -> {
            if (cause != null) {
                failure.complete(cause);
            }
        };
        try (Admin admin = admin();
                Producer<byte[], byte[]> producer = producer()) {
            Topics.createIfMissing(admin, plain.name, PARTITIONS, Map.of());
            Topics.createIfMissing(admin, withSchemas.name, PARTITIONS, Map.of());
            Events events = new Events(table);
            for (long count = 1; count <= plain.events; count++) {
                Events.Event event = events.next();
                var _ = producer.send(event.plain(plain.name), onFailure);
                if (count <= withSchemas.events) {
                    var _ = producer.send(event.withSchemas(withSchemas.name), onFailure);
                }
                if (count == withSchemas.events) {
                    Files.writeString(checksumFile(withSchemas), table.checksum());
                }
            }
        }
        if (failure.isDone()) {
            throw new IOException("producing failed", failure.join());
        }
        Files.writeString(checksumFile(plain), table.checksum());
    }
}
