package dev.silt.server.deploy;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.command.ServeSettings;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import kafka.server.KafkaConfig;
import org.apache.kafka.server.config.AbstractKafkaConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be checked of the Compose stack without Docker. MirroringGuideTest runs its SQL and its connector. */
class ComposeTest {
    private static final Path STACK = Project.ROOT.resolve("deploy/compose");

    private final JsonNode services = Project.yaml("deploy/compose/compose.yml").get("services");

    @TempDir
    Path folder;

    @Test
    void composeAcceptsTheStackOnceItHasItsSecrets() throws Exception {
        Path stack = copyOfStack();
        ProcessBuilder config = new ProcessBuilder(
                        Programs.require("docker-compose").toString(), "-f", "compose.yml", "config")
                .directory(stack.toFile());
        assertThat(Programs.run(config).output()).contains("run ./make-secrets first");
        makeSecrets(stack);
        assertThat(Programs.output(config)).contains(secret(stack, "GRAFANA_TOKEN"));
    }

    @Test
    void theSecretsOpenSiltForEachServiceAsFarAsItNeeds() throws Exception {
        Path stack = copyOfStack();
        makeSecrets(stack);
        String first = Files.readString(stack.resolve(".env"));
        makeSecrets(stack);
        assertThat(stack.resolve(".env")).hasContent(first);
        assertThat(List.of(".env", "secrets"))
                .map(name -> PosixFilePermissions.toString(Files.getPosixFilePermissions(stack.resolve(name))))
                .allMatch(mode -> mode.endsWith("------"));

        NodeSettings settings = ServeSettings.of(
                Map.of(
                        "SILT_TOKENS", stack.resolve("secrets/tokens").toString(),
                        "SILT_DATA_DIR", folder.resolve("data").toString(),
                        "SILT_KAFKA", TestKafka.shared().bootstrapServers()),
                List.of("serve", "--port=0", "--pg-port=0", "--warm-up=false"));
        try (Node node = Node.start(settings)) {
            List<String> request =
                    new ArrayList<>(List.of(Programs.require("curl").toString(), "--noproxy", "*"));
            for (String word : findAll(
                    "((?:\\$\\{.*?}|\\S)+)",
                    services.at("/create-source/command").asText())) {
                request.add(word.replace("/setup/", stack + "/")
                        .replace("http://silt:8420", node.uri().toString())
                        .replaceAll("\\$\\{SILT_TOKEN.*}", secret(stack, "SILT_TOKEN")));
            }
            // It runs at every start of the stack.
            Programs.output(new ProcessBuilder(request));
            Programs.output(new ProcessBuilder(request));

            Http grafana = new Http(node.uri(), secret(stack, "GRAFANA_TOKEN"));
            assertThat(grafana.rows("SELECT name FROM system.sources")).isEqualTo("[[\"shop\"]]");
            Http.assertRefused(grafana.post("/v1/sql", "CREATE TABLE t (n INTEGER)"), 403, "forbidden");
            String scraper = Files.readString(stack.resolve("secrets/prometheus-token"));
            assertThat(new Http(node.uri(), scraper.strip()).get("/metrics").statusCode())
                    .isEqualTo(200);
        }
    }

    @Test
    void theServicesFindEachOther() {
        NodeSettings silt = Image.settings(environment("silt"), folder);
        assertThat(Project.text("deploy/compose/prometheus.yml")).contains("\"silt:" + silt.port() + "\"");
        assertThat(environment("grafana")).containsEntry("SILT_POSTGRES_ADDRESS", "silt:" + silt.postgresPort());
        assertThat(environment("kafka").get("KAFKA_ADVERTISED_LISTENERS"))
                .endsWith("://" + silt.kafka())
                .endsWith("://" + environment("debezium").get("BOOTSTRAP_SERVERS"));
        assertThat(environment("silt"))
                .containsEntry(
                        "SILT_TOKENS",
                        "/run/secrets/" + services.at("/silt/secrets/0").asText());
        assertThat(environment("debezium").keySet())
                .containsAll(findAll("\\$\\{env:(\\w+)}", Project.text("deploy/compose/connector.json")));
        for (String file : Project.files("grafana/provisioning", ".yml")) {
            assertThat(environment("grafana").keySet()).containsAll(findAll("\\$(\\w+)", Project.text(file)));
        }
    }

    @Test
    void mountedFilesExistAndPortsStayOnLoopback() {
        assertThat(STACK.resolve(services.at("/silt/build/context").asText())
                        .resolve(services.at("/silt/build/dockerfile").asText()))
                .isRegularFile();
        assertThat(findAll("\"(\\.[^:\"]+):", services.findValues("volumes").toString()))
                .isNotEmpty()
                .allSatisfy(path -> assertThat(STACK.resolve(path)).exists());
        assertThat(services.findValues("ports").stream().flatMap(JsonNode::valueStream))
                .isNotEmpty()
                .allSatisfy(port -> assertThat(port.asText()).startsWith("127.0.0.1:"));
    }

    @Test
    void kafkaAcceptsItsSettings() {
        Properties settings = new Properties();
        environment("kafka")
                .forEach((name, value) -> settings.setProperty(
                        name.substring("KAFKA_".length())
                                .toLowerCase(Locale.ROOT)
                                .replace('_', '.'),
                        value));
        assertThat(AbstractKafkaConfig.CONFIG_DEF.names()).containsAll(settings.stringPropertyNames());
        assertThat(services.at("/kafka/volumes/0").asText())
                .endsWith(":" + KafkaConfig.fromProps(settings, false).logDirs().getFirst());
    }

    private Map<String, String> environment(String service) {
        return services.get(service)
                .get("environment")
                .propertyStream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, variable -> variable.getValue().asText()));
    }

    /** Without the secrets that a user may have made in the checkout. */
    private Path copyOfStack() throws IOException {
        Path copy = Files.createDirectories(folder.resolve("a copy/deploy/compose"));
        for (String name : List.of("compose.yml", "make-secrets", "source.sql")) {
            Files.copy(STACK.resolve(name), copy.resolve(name), StandardCopyOption.COPY_ATTRIBUTES);
        }
        return copy;
    }

    private static void makeSecrets(Path stack) throws Exception {
        Programs.require("openssl");
        Programs.output(new ProcessBuilder(stack.resolve("make-secrets").toString()));
    }

    private static String secret(Path stack, String name) throws IOException {
        return findAll("^" + name + "=(.+)", Files.readString(stack.resolve(".env")))
                .getFirst();
    }
}
