package dev.silt.trino.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.trino.client.Trust;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Silt server in a process of its own, with tokens and TLS. */
public final class SiltProcess {
    /** Only a bound on a test that has already failed. */
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    private static final Pattern READY = Pattern.compile("Silt is ready at (\\S+), with Kafka at ([\\d.:]+)");
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private final Path folder;
    private final Credentials credentials;
    private final String kafkaFlag;
    private final HttpClient http;
    private Process process;
    private URI uri;

    SiltProcess(Path folder, Credentials credentials, String kafkaFlag) throws IOException {
        this.folder = Files.createDirectories(folder);
        this.credentials = credentials;
        this.kafkaFlag = kafkaFlag;
        http = HttpClient.newBuilder()
                .sslContext(Trust.in(credentials.certificate()))
                .build();
        launch(0);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> process.destroyForcibly()));
    }

    public static void await(String what, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.call()) {
            assertThat(deadline - System.nanoTime()).as("waiting until " + what).isPositive();
            Thread.sleep(50);
        }
    }

    static String jdkProgram(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    public URI uri() {
        return uri;
    }

    /** Runs a script once all that Kafka holds is visible. */
    public JsonNode sql(String script) throws Exception {
        return JSON.readTree(send("/v1/sql?wait=latest", script));
    }

    public double metric(String series) throws Exception {
        return send("/metrics", null)
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElseThrow();
    }

    public void kill() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }

    /** On the same port and data. */
    public void restart() throws Exception {
        kill();
        launch(uri.getPort());
        awaitReady();
    }

    /** Returns the address of its Kafka. */
    String awaitReady() throws Exception {
        Path log = folder.resolve("output.log");
        await(
                "Silt is ready",
                () -> !process.isAlive() || READY.matcher(Files.readString(log)).find());
        Matcher ready = READY.matcher(Files.readString(log));
        assertThat(ready.find()).as(Files.readString(log)).isTrue();
        uri = URI.create(ready.group(1));
        return ready.group(2);
    }

    private void launch(int port) throws IOException {
        Path build = Path.of(System.getProperty("silt.test.server"));
        String classPath = build.resolve("classes")
                + File.pathSeparator
                + Files.readString(build.resolve("runtime-class-path.txt")).strip();
        List<String> command = new ArrayList<>(List.of(jdkProgram("java"), "-cp", classPath));
        command.addAll(List.of("""
                -Xmx512m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 --add-modules=jdk.incubator.vector
                --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow
                dev.silt.server.command.Main serve --pg-port=0 --warm-up=false --threads=2""".split("\\s")));
        command.addAll(List.of("--data-dir=" + folder.resolve("data"), "--port=" + port, kafkaFlag));
        command.addAll(credentials.serverFlags());
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output.log").toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("SILT_"));
        process = builder.start();
    }

    private String send(String path, String body) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(uri.resolve(path))
                .timeout(PATIENCE)
                .header("Authorization", "Bearer " + credentials.adminToken());
        if (body != null) {
            request.POST(HttpRequest.BodyPublishers.ofString(body));
        }
        HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return response.body();
    }
}
