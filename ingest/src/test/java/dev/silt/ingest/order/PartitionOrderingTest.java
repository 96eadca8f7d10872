package dev.silt.ingest.order;

import static dev.silt.ingest.Feed.event;
import static dev.silt.ingest.Feed.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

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
        new PartitionOrdering(
                        lanes, SourceDefinition.parse("s", null, options).decoding(), new EventInspector(null), null)
                .drain(delivery);
        assertThat(delivery.records()).extracting(ConsumerRecord::offset).containsExactly(0L, 2L, 4L);
        assertThat(lane.position()).isEqualTo(6);
    }
}
