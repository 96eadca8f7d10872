package dev.silt.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.server.kafka.TestKafka;
import io.debezium.engine.ChangeEvent;
import io.debezium.engine.DebeziumEngine;
import io.debezium.engine.Header;
import io.debezium.engine.format.Json;
import io.debezium.engine.format.KeyValueHeaderChangeEventFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A real connector in this process, in place of Kafka Connect. It gives each table's topic three partitions. */
final class Debezium implements AutoCloseable {
    private final TestKafka kafka = TestKafka.shared();
    private final Set<String> topics = new HashSet<>();
    private final DebeziumEngine<ChangeEvent<String, String>> engine;

    Debezium(Map<String, String> connector, Path folder) {
        Properties settings = new Properties();
        settings.putAll(connector);
        settings.setProperty("name", connector.get("topic.prefix"));
        settings.setProperty("offset.storage", "org.apache.kafka.connect.storage.FileOffsetBackingStore");
        settings.setProperty(
                "offset.storage.file.filename", folder.resolve("offsets").toString());
        settings.setProperty("bootstrap.servers", kafka.bootstrapServers());
        engine = DebeziumEngine.create(
                        KeyValueHeaderChangeEventFormat.of(Json.class, Json.class, Json.class),
                        "io.debezium.embedded.async.ConvertingAsyncEngineBuilderFactory")
                .using(settings)
                .notifying((events, committer) -> {
                    kafka.send(events.stream().map(this::toRecord).toList());
                    for (ChangeEvent<String, String> event : events) {
                        committer.markProcessed(event);
                    }
                    committer.markBatchFinished();
                })
                .build();
        Thread.ofPlatform().daemon().start(engine);
    }

    @Override
    public void close() throws IOException {
        engine.close();
    }

    private ProducerRecord<byte[], byte[]> toRecord(ChangeEvent<String, String> event) {
        String topic = event.destination();
        if (topics.add(topic)) {
            kafka.createTopic(topic, topic.endsWith(".transaction") ? 1 : 3);
        }
        ProducerRecord<byte[], byte[]> record = TestKafka.record(topic, event.key(), event.value());
        for (Header<String> header : event.<String>headers()) {
            record.headers().add(header.getKey(), header.getValue().getBytes(UTF_8));
        }
        return record;
    }
}
