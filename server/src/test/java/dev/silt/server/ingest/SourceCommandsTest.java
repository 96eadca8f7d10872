package dev.silt.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.silt.server.kafka.LoopbackPorts;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class SourceCommandsTest extends NodeFixture {
    @Test
    void pausesResumesResetsAndDrops() {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 2);
        followNumbers(topic, "");
        latest("ALTER SOURCE s PAUSE");
        sendNumbers(topic, 2, 4);
        restart();
        assertThat(status()).contains("paused");
        assertThatThrownBy(() -> node().sources().awaitLatest(Duration.ofMillis(200)))
                .hasMessageContaining("after 200 ms");
        assertThat(sql("SELECT next_offset, end_offset, lag FROM system.partitions"))
                .isEqualTo("[[2,4,2]]");
        sql("ALTER SOURCE s RESET TO '%s:0=3'; ALTER SOURCE s RESUME".formatted(topic));
        assertThat(numbers()).isEqualTo("0,1,3");
        assertThatThrownBy(() -> sql("ALTER SOURCE s RESET TO '0=9'")).hasMessageContaining("from 0 to 4");
        sql("TRUNCATE t; ALTER SOURCE s RESET TO 'earliest'");
        assertThat(numbers()).isEqualTo("0,1,2,3");
        sql("DROP SOURCE s");
        sendNumbers(topic, 4, 5);
        restart();
        assertThat(status()).isEqualTo("[]");
        followNumbers(topic, ", start = 'latest'");
        sendNumbers(topic, 5, 6);
        assertThat(numbers()).isEqualTo("0,1,2,3,5");
    }

    @Test
    void readsItsShareOfPartitionsFromATime() {
        String topic = newTopic(3);
        Instant start = Instant.now().minusSeconds(600);
        kafka().send(IntStream.range(0, 9)
                .mapToObj(n -> new ProducerRecord<byte[], byte[]>(
                        topic, n % 3, start.toEpochMilli() + n - 3, null, ("{\"n\":" + n + "}").getBytes(UTF_8)))
                .toList());
        followNumbers(topic, ", partitions = '0,2', start = '" + start + "'");
        assertThat(numbers()).isEqualTo("3,5,6,8");
    }

    @Test
    void stopsAtABadRecordHavingAppliedAllBeforeIt() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 2);
        kafka().send(topic, null, "{\"n\":\"two\"}");
        sendNumbers(topic, 3, 4);
        followNumbers(topic, ", on_error = 'stop'");
        assertThatThrownBy(this::numbers).hasMessageContaining("offset 2").hasMessageContaining("column \"n\"");
        assertThat(sql("SELECT n FROM t ORDER BY n")).isEqualTo("[[0],[1]]");
        assertThat(status()).contains("stopped", "RESET TO '" + topic + ":0=3'");
        sql("ALTER SOURCE s RESET TO '" + topic + ":0=3'");
        assertThat(numbers()).isEqualTo("0,1,3");
    }

    @Test
    void deadLettersCanBeQueriedDeletedAndRetried() throws Exception {
        String topic = newTopic(1);
        kafka().send(topic, null, "{\"n\":1.5}");
        kafka().send(topic, null, "{\"n\":2.5}");
        followNumbers(topic, "");
        assertThat(latest("SELECT source, kafka_offset FROM system.dead_letters ORDER BY 2"))
                .isEqualTo("[[\"s\",0],[\"s\",1]]");
        try (InputStream page = node().uri().resolve("/metrics").toURL().openStream()) {
            assertThat(new String(page.readAllBytes(), UTF_8))
                    .contains(
                            "silt_ingest_dead_letters_total{source=\"s\"} 2.0",
                            "silt_ingest_records_total{source=\"s\"} 2.0",
                            "silt_ingest_lag_records{source=\"s\"} 0.0");
        }
        sql(
                "DELETE FROM system.dead_letters WHERE kafka_offset = 0; ALTER TABLE t ALTER COLUMN n TYPE DOUBLE; ALTER SOURCE s RETRY DEAD LETTERS");
        assertThat(numbers()).isEqualTo("2.5");
        assertThat(sql("SELECT count(*) FROM system.dead_letters")).isEqualTo("[[0]]");
    }

    @Test
    void showsItsOffsetsToLagMonitors() throws Exception {
        String topic = newTopic(1);
        sendNumbers(topic, 0, 7);
        start(settingsFor(kafka().bootstrapServers()).withKafkaClient(Map.of("group.id", topic)));
        followNumbers(topic, "");
        eventually(
                () -> kafka().admin()
                        .listConsumerGroupOffsets(topic + "-s")
                        .partitionsToOffsetAndMetadata()
                        .get(),
                "offset=7");
    }

    @Test
    void waitsForAnUnreachableRegistry() throws Exception {
        String topic = newTopic(1);
        int port = LoopbackPorts.free();
        start(settingsFor(kafka().bootstrapServers()).withSchemaRegistry(Map.of("url", "http://127.0.0.1:" + port)));
        kafka().send(List.of(new ProducerRecord<>(topic, new byte[] {0, 0, 0, 0, 1, 14})));
        followNumbers(topic, ", encoding = 'avro'");
        eventually(this::status, "schema registry");
        assertThatThrownBy(() -> node().sources().awaitLatest(Duration.ofMillis(500)))
                .hasMessageContaining("after 500 ms");
        byte[] answer = """
                {"schema":"{\\"type\\":\\"record\\",\\"name\\":\\"R\\",\\"fields\\":[{\\"name\\":\\"n\\",\\"type\\":\\"long\\"}]}"}""".getBytes(UTF_8);
        HttpServer registry = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), port), 0);
        registry.createContext("/schemas/ids/1", exchange -> {
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        registry.start();
        try {
            assertThat(numbers()).isEqualTo("7");
            assertThat(sql("SELECT count(*) FROM system.dead_letters")).isEqualTo("[[0]]");
        } finally {
            registry.stop(0);
        }
    }
}
