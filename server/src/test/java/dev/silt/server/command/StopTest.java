package dev.silt.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.Verification;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "there is no SIGTERM")
class StopTest {
    private static final int ENDED_BY_SIGTERM = 143;

    private final TestKafka kafka = TestKafka.shared();
    private final String topic = kafka.createTopic(kafka.uniqueName("stopped"), 1);
    private final AtomicInteger acknowledged = new AtomicInteger();

    @TempDir
    Path folder;

    @Test
    void sigtermUnderLoadStopsCleanly() throws Exception {
        Path data = folder.resolve("data");
        Path log = folder.resolve("log.txt");
        int port = LoopbackPorts.free();
        Http http = new Http(URI.create("http://127.0.0.1:" + port));
        Process server = serve(data, port, log);
        FutureTask<Integer> writing = new FutureTask<>(() -> writeUntilRefused(http));
        try {
            Http.await(
                    "it is ready",
                    () -> !server.isAlive() || Files.readString(log).contains("Silt is ready"));
            http.rows("""
                    CREATE TABLE inserted (n BIGINT); CREATE TABLE ingested (n BIGINT);
                    CREATE SOURCE s INTO ingested WITH (topic = '%s', format = 'json')""".formatted(topic));
            Thread.ofPlatform().start(writing);
            Http.await(
                    "both write",
                    () -> acknowledged.get() > 5
                            && !http.rows("SELECT count(*) FROM ingested").equals("[[0]]"));
            CompletableFuture<Void> endless =
                    CompletableFuture.runAsync(() -> runEndlessQuery(http), Thread.ofPlatform()::start);
            Http.await(
                    "a query runs",
                    () -> http.rows("SELECT * FROM system.queries").contains("99999999999"));
            server.destroy();
            assertThat(server.waitFor(2, TimeUnit.MINUTES)).isTrue();
            endless.join();
        } finally {
            server.destroyForcibly();
        }
        int sent = writing.get();
        assertThat(server.exitValue()).isEqualTo(ENDED_BY_SIGTERM);
        assertThat(Files.readString(log)).doesNotContain("ERROR", "Exception");
        Verification verified = Verification.of(new LocalFileSystem(false), data);
        assertThat(verified.problems()).isEmpty();
        assertThat(verified.tornBytes()).isZero();
        try (Node node = Node.start(NodeSettings.local(data, kafka.bootstrapServers()));
                SiltClient client = new SiltClient(node.uri())) {
            // Unlike after a kill, no write is left in doubt.
            assertThat(client.latestRows("SELECT (SELECT count(*) FROM inserted), (SELECT count(*) FROM ingested)"))
                    .hasToString("[[%d,%d]]".formatted(acknowledged.get(), sent));
        }
    }

    private Process serve(Path data, int port, Path log) throws IOException {
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-XX:TieredStopAtLevel=1",
                "-Xmx512m",
                Main.class.getName(),
                "serve",
                "--data-dir=" + data,
                "--port=" + port,
                "--pg-port=0",
                "--kafka=" + kafka.bootstrapServers());
        command.environment().keySet().removeIf(name -> name.startsWith("SILT_"));
        command.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        return command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    /** Returns how many records it has sent to Kafka. */
    private int writeUntilRefused(Http http) throws InterruptedException {
        for (int sent = 1; ; sent++) {
            kafka.send(topic, null, "{\"n\":1}");
            try {
                if (http.post("/v1/sql", "INSERT INTO inserted VALUES (1)").statusCode() != 200) {
                    return sent;
                }
            } catch (IOException refused) {
                return sent;
            }
            acknowledged.incrementAndGet();
        }
    }

    private static void runEndlessQuery(Http http) {
        try {
            Http.assertRefused(
                    http.post("/v1/sql", "SELECT sum(n % 7) FROM generate_series(1, 99999999999) AS g(n)"),
                    400,
                    "cancelled");
        } catch (IOException | InterruptedException failure) {
            throw new AssertionError(failure);
        }
    }
}
