package dev.silt.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A node of its own for each test, beside the shared broker unless the test starts it otherwise. */
abstract class NodeFixture {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    @TempDir
    Path folder;

    private NodeSettings settings;
    private Node node;
    private SiltClient silt;

    static TestKafka kafka() {
        return TestKafka.shared();
    }

    static String newTopic(int partitions) {
        return kafka().createTopic(kafka().uniqueName("rows"), partitions);
    }

    /** Sends rows with the numbers from {@code from} up to {@code to}. */
    static void sendNumbers(String topic, int from, int to) {
        kafka().send(IntStream.range(from, to)
                .mapToObj(number -> TestKafka.record(topic, "k" + number, "{\"n\":" + number + "}"))
                .toList());
    }

    static void eventually(Callable<Object> question, String answerPart) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!String.valueOf(question.call()).contains(answerPart) && deadline - System.nanoTime() > 0) {
            Thread.sleep(25);
        }
        assertThat(String.valueOf(question.call())).contains(answerPart);
    }

    NodeSettings settingsFor(String bootstrapServers) {
        return NodeSettings.local(folder.resolve("silt"), bootstrapServers);
    }

    void start(NodeSettings chosen) {
        stopNode();
        settings = chosen;
        node = Node.start(settings);
        silt = new SiltClient(node.uri());
    }

    void restart() {
        start(settings);
    }

    SiltClient silt() {
        if (node == null) {
            start(settingsFor(kafka().bootstrapServers()));
        }
        return silt;
    }

    Node node() {
        silt();
        return node;
    }

    /** The source s, into a keyless table t, in which a lost or a repeated record shows. */
    void followNumbers(String topic, String options) {
        sql("CREATE TABLE IF NOT EXISTS t (n BIGINT); CREATE SOURCE s INTO t WITH (topic = '%s', format = 'json'%s)"
                .formatted(topic, options));
    }

    String sql(String statements) {
        return silt().rows(statements).toString();
    }

    String latest(String statements) {
        return silt().latestRows(statements).toString();
    }

    String numbers() {
        return latest("SELECT n FROM t ORDER BY n").replaceAll("[\\[\\]]", "");
    }

    String status() {
        return sql("SELECT state, waiting_for, last_error FROM system.sources");
    }

    @AfterEach
    void stopNode() {
        if (node != null) {
            silt.close();
            node.close();
            node = null;
        }
    }
}
