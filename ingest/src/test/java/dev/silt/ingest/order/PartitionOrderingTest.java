package dev.silt.ingest.order;

import static dev.silt.ingest.Feed.event;
import static dev.silt.ingest.Feed.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionOrderingTest {
    @Test
    void withASequenceColumnOnlyATombstoneWithoutItsDeleteCounts() {
        Lane lane = new Lane(new TopicPartition("t", 0), 0);
        lane.add(
                List.of(
                        new ConsumerRecord<>("t", 0, 0, json("1"), json(event("d", "{'id':1,'v':3}", null))),
                        new ConsumerRecord<>("t", 0, 1, json("1"), null),
                        new ConsumerRecord<>("t", 0, 2, json("2"), json(event("u", null, "{'id':2,'v':3}"))),
                        new ConsumerRecord<>("t", 0, 4, json("2"), null)),
                6);
        Lanes lanes = new Lanes();
        lanes.add(lane);
        Map<String, String> options = Map.of("topic", "t", "format", "debezium", "sequence_column", "v");
        Delivery delivery = new Delivery(1 << 20);
        new PartitionOrdering(lanes, SourceDefinition.parse("s", null, options), new EventInspector(null), null)
                .drain(delivery);
        assertThat(delivery.records()).extracting(ConsumerRecord::offset).containsExactly(0L, 2L, 4L);
        assertThat(lane.position()).isEqualTo(6);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {"debezium|{'op':'c'}|{'op':'t'}", "canal|{'type':'INSERT'}|{'type':'TRUNCATE'}"})
    void aShardStopsAtATruncate(String format, String insert, String truncate) {
        Lane lane = new Lane(new TopicPartition("t", 0), 0);
        lane.add(
                List.of(
                        new ConsumerRecord<>("t", 0, 0, null, json(insert)),
                        new ConsumerRecord<>("t", 0, 1, null, json(truncate))),
                2);
        Lanes lanes = new Lanes();
        lanes.add(lane);
        SourceDefinition source =
                SourceDefinition.parse("s", null, Map.of("topic", "t", "format", format, "partitions", "0"));
        Ordering ordering = new PartitionOrdering(lanes, source, new EventInspector(null), null);
        Delivery delivery = new Delivery(1 << 20);

        assertThatThrownBy(() -> ordering.drain(delivery)).hasMessageContaining("RESET TO 't:0=2'");

        assertThat(delivery.records()).extracting(ConsumerRecord::offset).containsExactly(0L);
        assertThat(lane.position()).isEqualTo(1);
    }
}
