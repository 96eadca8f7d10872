package dev.silt.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.kafka.EmbeddedKafka;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.kafka.Topics;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** What the shared broker cannot be put through. */
class OwnBrokerTest extends NodeFixture {
    private static final String PASSWORD = "for-this-test";
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    @Test
    void outlastsABrokerThatIsDownAtFirstAndThenRestarts() throws Exception {
        int port = LoopbackPorts.free();
        start(settingsFor("127.0.0.1:" + port));
        followNumbers("numbers", "");
        eventually(this::status, "Kafka at 127.0.0.1:" + port + " does not answer");
        for (int n = 0; n < 2; n++) {
            try (EmbeddedKafka broker = EmbeddedKafka.start(folder.resolve("kafka"), port)) {
                createTopic(broker, Map.of());
                send(broker, "k", n);
                assertThat(numbers()).isEqualTo(n == 0 ? "0" : "0,1");
            }
        }
    }

    @Test
    void readsACompactedTopicOverSaslAndTls() throws Exception {
        String address = "127.0.0.1:" + LoopbackPorts.free();
        String keys = selfSignedKeys().toString();
        Map<String, String> settings = Map.of(
                "listeners",
                "SASL_SSL://" + address,
                "listener.security.protocol.map",
                "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "listener.name.sasl_ssl.plain.sasl.jaas.config",
                LOGIN + "user_silt=\"" + PASSWORD + "\";",
                "ssl.keystore.location",
                keys,
                "ssl.keystore.password",
                PASSWORD,
                "log.cleaner.backoff.ms",
                "50");
        try (EmbeddedKafka broker = EmbeddedKafka.start(folder.resolve("kafka"), 0, settings)) {
            createTopic(
                    broker, Map.of("cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
            for (int n = 0; n < 6; n++) {
                send(broker, n == 0 || n == 5 ? "k" + n : "repeated", n);
            }
            start(settingsFor(address).withKafkaClient(client(keys, "wrong")));
            followNumbers("numbers", "");
            eventually(this::status, "Authentication failed");
            start(settingsFor(address).withKafkaClient(client(keys, PASSWORD)));
            eventually(this::readAgain, "<0,4,5>");
            assertThat(sql("SELECT next_offset, lag FROM system.partitions")).isEqualTo("[[6,0]]");
        }
    }

    private String readAgain() {
        sql("ALTER SOURCE s PAUSE; TRUNCATE t; ALTER SOURCE s RESET TO 'earliest'; ALTER SOURCE s RESUME");
        return "<" + numbers() + ">";
    }

    private static Map<String, String> client(String keys, String password) {
        Map<String, String> settings = new HashMap<>();
        settings.put("security.protocol", "SASL_SSL");
        settings.put("sasl.mechanism", "PLAIN");
        settings.put("sasl.jaas.config", LOGIN + "username=\"silt\" password=\"" + password + "\";");
        settings.put("ssl.truststore.location", keys);
        settings.put("ssl.truststore.password", PASSWORD);
        return settings;
    }

    private Path selfSignedKeys() throws Exception {
        Path keys = folder.resolve("keys.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=localhost",
                        "-ext",
                        "SAN=ip:127.0.0.1",
                        "-keystore",
                        keys.toString(),
                        "-storepass",
                        PASSWORD)
                .start();
        assertThat(keytool.waitFor()).isZero();
        return keys;
    }

    private static void createTopic(EmbeddedKafka broker, Map<String, String> settings) {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
            Topics.createIfMissing(admin, "numbers", 1, settings);
        }
    }

    private static void send(EmbeddedKafka broker, String key, int number) throws Exception {
        try (Producer<String, String> producer = RealKafkaTest.producer(broker.bootstrapServers(), Map.of())) {
            producer.send(new ProducerRecord<>("numbers", key, "{\"n\":" + number + "}"))
                    .get();
        }
    }
}
