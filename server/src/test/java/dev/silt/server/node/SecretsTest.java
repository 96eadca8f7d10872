package dev.silt.server.node;

import static dev.silt.server.node.Http.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Throwables;
import dev.silt.server.kafka.LineProducer;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.kafka.TestKafka;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

/** Wrong and malformed secrets, since it is errors that quote things. */
class SecretsTest {
    private static final String SECRET = "hunter2hunter2";
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule ";
    private static final String SOURCE = "CREATE SOURCE s WITH (topic = '%s', format = 'json', encoding = '%s')";

    @TempDir
    Path folder;

    private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    private final Logger own = (Logger) LoggerFactory.getLogger("dev.silt");
    private final Level usualLevel = own.getLevel();
    private final Queue<String> log = new ConcurrentLinkedQueue<>();
    private final AppenderBase<ILoggingEvent> recorder = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            log.add(event.getFormattedMessage() + ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
    };

    @BeforeEach
    void recordLog() {
        recorder.start();
        root.addAppender(recorder);
        own.setLevel(Level.DEBUG);
    }

    @AfterEach
    void restoreLog() {
        own.setLevel(usualLevel);
        root.detachAppender(recorder);
    }

    static Stream<Map<String, String>> brokenKafkaSettings() {
        return Stream.of(
                sasl(LOGIN + "required username=\"silt\" password=a " + SECRET + ";"),
                sasl(LOGIN + SECRET + ";"),
                sasl(SECRET),
                tls("PEM", "ssl.keystore.key", "-----BEGIN PRIVATE KEY-----" + SECRET + "-----END PRIVATE KEY-----"),
                tls("PKCS12", "ssl.keystore.location", "pom.xml"));
    }

    @ParameterizedTest
    @MethodSource("brokenKafkaSettings")
    void kafkasStayHidden(Map<String, String> client) throws Exception {
        try (Node node = Node.start(settings().withKafkaClient(client))) {
            Http http = new Http(node.uri());
            http.rows(SOURCE.formatted("any", "json"));
            await("the failure is logged", () -> log.toString().contains("cannot be used"));
            assertThat(everything(http)).contains("cannot be used").doesNotContain(SECRET);
            assertThatThrownBy(() -> new LineProducer(node.bootstrapServers(), client)
                            .send("any", 1, InputStream.nullInputStream()))
                    .hasMessageContaining("cannot use Kafka")
                    .hasMessageNotContaining(SECRET);
        }
    }

    @Test
    void theRegistrysStayHidden() throws Exception {
        String absent = "127.0.0.1:" + LoopbackPorts.free();
        for (Map<String, String> malformed : List.of(
                Map.of("url", "http://silt:" + SECRET + "@" + absent),
                Map.of("url", "http://" + absent, "token", SECRET + "\n"))) {
            assertThatThrownBy(() -> Node.start(settings().withSchemaRegistry(malformed)))
                    .hasMessageContaining("schema registry")
                    .satisfies(failure -> assertThat(Throwables.getStackTraceAsString(failure))
                            .doesNotContain(SECRET));
        }
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("avro"), 1);
        kafka.send(topic, null, "\0\0\0\0\1");
        Map<String, String> registry = Map.of("url", "http://" + absent, "user", "silt", "password", SECRET);
        try (Node node = Node.start(settings().withSchemaRegistry(registry))) {
            Http http = new Http(node.uri());
            http.rows(SOURCE.formatted(topic, "avro"));
            await("the source waits", () -> http.rows("SHOW SOURCES").contains("cannot be reached"));
            assertThat(everything(http)).doesNotContain(SECRET);
        }
    }

    private NodeSettings settings() {
        return NodeSettings.local(folder, TestKafka.shared().bootstrapServers());
    }

    private String everything(Http http) throws Exception {
        StringBuilder shown = new StringBuilder(http.rows("SHOW ALL"));
        shown.append(http.post("/v1/sql?wait=latest&timeout=50ms", "SELECT 1").body());
        String tables = "SELECT table_name FROM information_schema.tables WHERE table_schema = 'system'";
        for (JsonNode table : Http.json(http.post("/v1/sql", tables)).get("rows")) {
            shown.append(http.rows("SELECT * FROM system." + table.get(0).asText()));
        }
        assertThat(shown).contains("CREATE SOURCE");
        return shown + http.get("/metrics").body() + http.get("/health/ready").body() + log;
    }

    private static Map<String, String> sasl(String login) {
        return Map.of("security.protocol", "SASL_PLAINTEXT", "sasl.mechanism", "PLAIN", "sasl.jaas.config", login);
    }

    private static Map<String, String> tls(String type, String name, String value) {
        return Map.of(
                "security.protocol",
                "SSL",
                "ssl.keystore.type",
                type,
                "ssl.key.password",
                SECRET,
                type.equals("PEM") ? "ssl.keystore.certificate.chain" : "ssl.keystore.password",
                SECRET,
                name,
                value);
    }
}
