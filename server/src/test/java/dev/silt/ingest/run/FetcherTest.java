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
import java.util.Collections;
import java.util.List;
import java.util.Map;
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
                        new Environment(database, clients, directory, null, new SimpleMeterRegistry()),
                        source.subscription(),
                        Map.of(),
                        1 << 20)) {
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

    private static int nextRecords(Fetcher fetcher) throws InterruptedException {
        int count = 0;
        while (count == 0) {
            count = fetcher.fetch(Duration.ofMillis(50)).count();
        }
        return count;
    }
}
