package dev.silt.server.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.node.Http;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A real Prometheus on loopback, with the Compose stack's settings but for their places and pace. */
final class Prometheus implements AutoCloseable {
    private final Path log;
    private final Http http;
    private final Process process;

    Prometheus(Path folder, URI silt, String token) throws IOException {
        Path program = Programs.require("prometheus");
        Files.writeString(folder.resolve("prometheus-token"), token + "\n");
        Files.writeString(folder.resolve("alerts.yml"), Project.text("deploy/prometheus/alerts.yml"));
        Files.writeString(
                folder.resolve("prometheus.yml"),
                Project.text("deploy/compose/prometheus.yml")
                        .replace("scrape_interval: 5s", "scrape_interval: 1s")
                        .replace("silt:8420", silt.getAuthority())
                        .replaceAll("/run/secrets/|/etc/prometheus/", ""));
        String address = LoopbackPorts.HOST + ":" + LoopbackPorts.free();
        log = folder.resolve("prometheus.log");
        http = new Http(URI.create("http://" + address));
        process = new ProcessBuilder(
                        program.toString(),
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=series",
                        "--web.listen-address=" + address)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    void awaitReady() throws Exception {
        Http.await("Prometheus is ready", () -> {
            assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
            try {
                return http.get("/-/ready").statusCode() == 200;
            } catch (ConnectException _) {
                return false;
            }
        });
    }

    /** The labels of each series that has a number for an answer now. */
    List<JsonNode> query(String expression) throws IOException, InterruptedException {
        HttpResponse<String> response = http.get("/api/v1/query?query=" + URLEncoder.encode(expression, UTF_8));
        assertThat(response.statusCode())
                .as("%s: %s", expression, response.body())
                .isEqualTo(200);
        return Http.json(response)
                .at("/data/result")
                .valueStream()
                .filter(series -> !series.at("/value/1").asText().matches("NaN|.Inf"))
                .map(series -> series.get("metric"))
                .toList();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
