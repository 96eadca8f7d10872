package dev.silt.ingest.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicDirectory;
import dev.silt.server.kafka.TestKafka;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Lives in this module for its broker. Nothing surveys the topics here, so the fetcher must notice by itself. */
@Timeout(60)
class FetcherTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final TestKafka kafka = TestKafka.shared();

    @Test
    void takesNoRecordOfATopicThatWasCreatedAgain(@TempDir Path folder) throws Exception {
        String topic = kafka.createTopic(kafka.uniqueName("again"), 1);
        kafka.send(topic, null, "old");
        KafkaClients clients = new KafkaClients(Map.of("bootstrap.servers", kafka.bootstrapServers()));
        SourceDefinition source = SourceDefinition.parse("s", null, Map.of("topic", topic, "format", "json"));
        try (Database database = Database.open(folder, DatabaseOptions.defaults());
                TopicDirectory directory = new TopicDirectory(clients);
                Fetcher fetcher = new Fetcher(
                        new SourceServices(
                                database, clients, directory, null, Allowance.ofHeap(), new SimpleMeterRegistry()),
                        source.subscription(),
                        Map.of())) {
            directory.refresh(topic::equals, PATIENCE);
            assertThat(nextRecords(fetcher)).isEqualTo(1);

            kafka.admin().deleteTopics(List.of(topic)).all().get();
            while (kafka.admin().listTopics().names().get().contains(topic)) {
                Thread.sleep(10);
            }
            kafka.createTopic(topic, 1);
            // The new topic holds the next offset, so that Kafka has no objection.
            kafka.send(Collections.nCopies(3, TestKafka.record(topic, null, "new")));

            assertThatThrownBy(() -> nextRecords(fetcher)).hasMessageContaining("deleted and created again");
            assertThat(fetcher.lanes().all())
                    .singleElement()
                    .satisfies(lane -> assertThat(lane.fetchedTo()).isEqualTo(1));
        }
    }

    @Test
    void fetchesLessAsSourcesJoinAndMissesNoRecord(@TempDir Path folder) throws Exception {
        String topic = kafka.createTopic(kafka.uniqueName("shared"), 1);
        kafka.send(topic, null, "first");
        KafkaClients clients = new KafkaClients(Map.of("bootstrap.servers", kafka.bootstrapServers()));
        SourceDefinition source = SourceDefinition.parse("s", null, Map.of("topic", topic, "format", "json"));
        Allowance allowance = new Allowance(64 << 20);
        try (Database database = Database.open(folder, DatabaseOptions.defaults());
                TopicDirectory directory = new TopicDirectory(clients);
                Fetcher fetcher = new Fetcher(
                        new SourceServices(database, clients, directory, null, allowance, new SimpleMeterRegistry()),
                        source.subscription(),
                        Map.of())) {
            directory.refresh(topic::equals, PATIENCE);
            assertThat(nextRecords(fetcher)).isEqualTo(1);
            for (int others = 0; others < 200; others++) {
                allowance.join();
            }
            // A share of 256 KiB holds them all, and fetches half as much.
            for (int sent = 0; sent < 12; sent++) {
                kafka.send(topic, null, "x".repeat(20_000));
            }
            List<Long> offsets = new ArrayList<>();
            while (offsets.size() < 12) {
                assertThat(fetcher.fetch(Duration.ofMillis(50)))
                        .hasSizeLessThan(7)
                        .allSatisfy(record -> offsets.add(record.offset()));
            }
            assertThat(offsets).isEqualTo(LongStream.rangeClosed(1, 12).boxed().toList());
        }
    }

    private static int nextRecords(Fetcher fetcher) throws InterruptedException {
        int count = 0;
        while (count == 0) {
            count = fetcher.fetch(Duration.ofMillis(50)).count();
        }
        return count;
    }
}
