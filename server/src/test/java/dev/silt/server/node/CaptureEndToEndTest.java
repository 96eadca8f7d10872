package dev.silt.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaptureEndToEndTest {
    private static final String PENDING = "SELECT sum(pending_changes) FROM system.tables";

    @Test
    void holdsWhatPostgresHeldAcrossCheckpointsAndRestarts(@TempDir Path folder) throws IOException {
        TestKafka kafka = TestKafka.shared();
        Capture capture = new Capture("shop-schemaless");
        String prefix = kafka.uniqueName("plain");
        List<ProducerRecord<byte[], byte[]>> records = capture.records(prefix);
        records.stream().map(ProducerRecord::topic).distinct().forEach(topic -> kafka.createTopic(topic, 1));
        NodeSettings settings =
                NodeSettings.local(folder, kafka.bootstrapServers()).withAutoCheckpoint(false);
        int half = records.size() / 2;

        try (Node node = Node.start(settings);
                SiltClient silt = new SiltClient(node.uri())) {
            silt.rows(capture.text("tables.sql").replace("'plain\\.", "'" + prefix + "\\."));
            kafka.send(records.subList(0, half));
            silt.latestRows("CHECKPOINT");
            kafka.send(records.subList(half, records.size()));
            capture.assertTablesEqualPostgres(silt);
        }
        try (Node node = Node.start(settings);
                SiltClient silt = new SiltClient(node.uri())) {
            assertThat(silt.rows(PENDING).at("/0/0").asLong()).isPositive();
            capture.assertTablesEqualPostgres(silt);
            assertThat(silt.rows("CHECKPOINT; " + PENDING)).hasToString("[[0]]");
            capture.assertTablesEqualPostgres(silt);
        }
        try (Node node = Node.start(settings);
                SiltClient silt = new SiltClient(node.uri())) {
            capture.assertTablesEqualPostgres(silt);
            long consumed = records.stream()
                    .filter(record -> record.topic().contains(".public."))
                    .count();
            assertThat(silt.rows("SELECT name, state, records FROM system.sources"))
                    .hasToString("[[\"plain\",\"running\"," + consumed + "]]");
            assertThat(silt.rows("SELECT sum(next_offset) FROM system.partitions"))
                    .hasToString("[[" + consumed + "]]");
        }
    }
}
