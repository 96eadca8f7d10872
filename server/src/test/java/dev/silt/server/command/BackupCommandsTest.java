package dev.silt.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.io.LocalFileSystem;
import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.node.TestNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class BackupCommandsTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private final TestKafka kafka = TestKafka.shared();
    private final Http http = SILT.http();

    @TempDir
    Path folder;

    @Test
    void aNodeThatIsRestoredFromABackupUnderIngestCatchesUpExactly() throws Exception {
        String topic = kafka.createTopic(kafka.uniqueName("saved"), 3);
        http.rows("CREATE TABLE t (n BIGINT); CREATE SOURCE s INTO t WITH (topic = '%s', format = 'json')"
                .formatted(topic));
        AtomicBoolean saved = new AtomicBoolean();
        CompletableFuture<Integer> sending = CompletableFuture.supplyAsync(
                () -> {
                    int sent = 0;
                    do {
                        sent = send(topic, sent);
                    } while (!saved.get());
                    return send(topic, sent);
                },
                Thread.ofPlatform()::start);
        Path archive = folder.resolve("backup.zip");
        try {
            Http.await("rows arrive", () -> !http.rows("SELECT count(*) FROM t").equals("[[0]]"));
            http.rows("CHECKPOINT");
            assertThat(run(0, "backup", archive.toString())).contains("Saved");
        } finally {
            saved.set(true);
        }
        long sent = sending.join();

        Path replica = folder.resolve("replica");
        assertThat(run(0, "restore", archive.toString(), "--data-dir", replica.toString()))
                .contains("verified");
        try (Node node = Node.start(NodeSettings.local(replica, kafka.bootstrapServers()));
                SiltClient client = new SiltClient(node.uri())) {
            assertThat(client.latestRows("SELECT count(*), count(DISTINCT n), sum(n) FROM t"))
                    .hasToString("[[%d,%1$d,%d]]".formatted(sent, sent * (sent - 1) / 2));
            // It has read only what the backup lacked.
            assertThat(new Http(node.uri()).metric("silt_ingest_records_total{source=\"s\"}"))
                    .isBetween(1.0, sent - 1.0);
            assertThat(run(1, "verify", "--data-dir", replica.toString())).contains("another Silt is using");
        }
        assertThat(run(0, "verify", "--data-dir", replica.toString())).contains("is sound");
        assertThat(run(1, "restore", archive.toString(), "--data-dir", replica.toString()))
                .contains("is not empty");
        assertThat(run(2, "backup", archive.toString())).contains("--replace");
    }

    @Test
    void aBackupThatFailsLateLeavesTheEarlierFile() throws Exception {
        http.rows("CREATE TABLE wide AS SELECT md5(n::text) AS hash FROM generate_series(1, 100000) AS g(n)");
        Path archive = folder.resolve("backup.zip");
        run(0, "backup", archive.toString());
        Path file = SILT.node().database().maintenance().tables().stream()
                .filter(table -> table.schema().name().equals("wide"))
                .flatMap(table -> table.files())
                .findFirst()
                .orElseThrow()
                .path();
        flipMiddleByte(file);
        assertThat(run(1, "backup", "--replace", archive.toString())).contains("cut short");
        http.rows("DROP TABLE wide");
        assertThat(new LocalFileSystem(false).list(folder)).containsExactly(archive);

        Path restored = folder.resolve("restored");
        run(0, "restore", archive.toString(), "--data-dir", restored.toString());
        Path copy = restored.resolve("tables").resolve(file.getFileName());
        flipMiddleByte(copy);
        assertThat(run(1, "verify", "--data-dir", restored.toString())).contains("table \"wide\": " + copy);
    }

    @Test
    void mistakesAreNamed() throws Exception {
        assertThat(run(2, "backup", folder.resolve("missing/backup.zip").toString()))
                .contains("existing folder");
        assertThat(run(2, "restore", folder.resolve("missing.zip").toString())).contains("there is no file");
        assertThat(run(1, "verify", "--data-dir", folder.resolve("missing").toString()))
                .contains("not a data folder");
        assertThat(folder).isEmptyDirectory();
    }

    /** Sends the next hundred numbers, and returns how many have been sent. */
    private int send(String topic, int from) {
        kafka.send(IntStream.range(from, from + 100)
                .mapToObj(number -> TestKafka.record(topic, "k" + number, "{\"n\":" + number + "}"))
                .toList());
        return from + 100;
    }

    private static void flipMiddleByte(Path path) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.seek(file.length() / 2);
            int value = file.read();
            file.seek(file.length() / 2);
            file.write(value ^ 1);
        }
    }

    private static String run(int expectedStatus, String... arguments) {
        Terminal.Outcome outcome =
                new Terminal(Map.of("SILT_URL", SILT.node().uri().toString())).run("", arguments);
        assertThat(outcome.exitCode()).as(outcome.err()).isEqualTo(expectedStatus);
        return outcome.out() + outcome.err();
    }
}
