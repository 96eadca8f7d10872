package dev.silt.server.shard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.backup.Restore;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The procedures of docs/scale-out.md, with changes between their steps, against a plain map. */
class ReplicasAndReshardingTest {
    private static final int PARTITIONS = 6;

    private final TestKafka kafka = TestKafka.shared();
    private final String topic = kafka.createTopic(kafka.uniqueName("stock"), PARTITIONS);
    private final Map<Integer, Integer> model = new TreeMap<>();
    private final Random random = new Random(11);
    private final List<Node> nodes = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        nodes.forEach(Node::close);
    }

    @Test
    void aReplicaCatchesUpFromTheTopic() {
        Node original = startShard("0-2");
        change();
        Node replica = startShard("0-2");
        change();
        assertHolds(original, 0, 2);
        assertHolds(replica, 0, 2);
    }

    @Test
    void aReplicaFromABackupNeedsOnlyTheRecordsSince() throws Exception {
        Node original = startShard("3-5");
        change();
        assertHolds(original, 3, 5);
        Path backup = folder.resolve("backup.zip");
        try (InputStream download = original.uri().resolve("/v1/backup").toURL().openStream()) {
            Files.copy(download, backup);
        }
        deleteAllRecords();
        change();

        Restore.run(new LocalFileSystem(false), backup, folder.resolve("replica"));
        Node replica = start("replica");
        change();
        assertHolds(original, 3, 5);
        assertHolds(replica, 3, 5);
    }

    @Test
    void newShardsRebuildFromTheTopicWhileTheOldOnesServe() {
        List<Node> old = List.of(startShard("0-2"), startShard("3-5"));
        change();
        List<Node> next = List.of(startShard("0-1"), startShard("2,3"), startShard("4-5"));
        change();
        assertHolds(old.get(0), 0, 2);
        assertHolds(old.get(1), 3, 5);
        old.forEach(Node::close);
        nodes.removeAll(old);
        change();
        for (int shard = 0; shard < next.size(); shard++) {
            assertHolds(next.get(shard), 2 * shard, 2 * shard + 1);
        }
    }

    private Node start(String name) {
        Node node = Node.start(NodeSettings.local(folder.resolve(name), kafka.bootstrapServers()));
        nodes.add(node);
        return node;
    }

    private Node startShard(String share) {
        Node node = start("node-" + nodes.size());
        try (SiltClient client = new SiltClient(node.uri())) {
            client.rows("""
                    CREATE TABLE stock (id INTEGER PRIMARY KEY, amount INTEGER);
                    CREATE SOURCE feed INTO stock WITH (topic = '%s', format = 'json', partitions = '%s')""".formatted(topic, share));
        }
        return node;
    }

    private void change() {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (int count = 0; count < 300; count++) {
            int id = random.nextInt(400);
            Integer amount = model.compute(id, (_, _) -> random.nextInt(4) == 0 ? null : random.nextInt(1000));
            String row = amount == null ? null : "{\"id\": %d, \"amount\": %d}".formatted(id, amount);
            records.add(TestKafka.record(topic, Integer.toString(id), row));
        }
        kafka.send(records);
    }

    /** Exactly the rows whose keys Kafka's producer sends to these partitions. */
    private void assertHolds(Node node, int first, int last) {
        String expected = model.entrySet().stream()
                .filter(row -> {
                    byte[] key = row.getKey().toString().getBytes(StandardCharsets.UTF_8);
                    int partition = Utils.toPositive(Utils.murmur2(key)) % PARTITIONS;
                    return first <= partition && partition <= last;
                })
                .map(row -> "[%d,%d]".formatted(row.getKey(), row.getValue()))
                .collect(Collectors.joining(",", "[", "]"));
        try (SiltClient client = new SiltClient(node.uri())) {
            assertThat(client.latestRows("SELECT * FROM stock ORDER BY id"))
                    .isNotEmpty()
                    .hasToString(expected);
        }
    }

    /** As retention would. */
    private void deleteAllRecords() throws Exception {
        for (int number = 0; number < PARTITIONS; number++) {
            TopicPartition partition = new TopicPartition(topic, number);
            long end = kafka.admin()
                    .listOffsets(Map.of(partition, OffsetSpec.latest()))
                    .partitionResult(partition)
                    .get()
                    .offset();
            kafka.admin()
                    .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(end)))
                    .all()
                    .get();
        }
    }
}
