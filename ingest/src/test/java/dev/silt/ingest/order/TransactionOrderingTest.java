package dev.silt.ingest.order;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.ingest.Feed;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionOrderingTest {
    private static final TopicPartition BOUNDARIES = new TopicPartition("db.transaction", 0);

    private record Message(TopicPartition partition, String key, String value) {}

    private final Map<TopicPartition, List<ConsumerRecord<ByteBuffer, ByteBuffer>>> log = new LinkedHashMap<>();
    private final Map<TopicPartition, Long> committed = new HashMap<>();
    private final List<String> applied = new ArrayList<>();
    private Lanes lanes;
    private Ordering ordering;

    /** The connector fails and repeats itself, partitions arrive at any pace, and Silt restarts. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void deliversEachTransactionOnceWholeAndInOrder(int seed) {
        Random random = new Random(seed);
        Map<String, List<String>> expected = new LinkedHashMap<>();
        List<Message> stream = new ArrayList<>();
        for (int number = 1; number <= 150; number++) {
            List<String> keys = transaction(number, random, stream);
            if (!keys.isEmpty()) {
                expected.put(Integer.toString(number), keys);
            }
        }
        for (int next = 0; next < stream.size(); next++) {
            append(stream.get(next));
            next = random.nextInt(60) == 0 ? Math.max(0, next - random.nextInt(30)) : next;
        }
        restart(seed % 2 == 0 ? 1000 : 1 << 20);
        List<TopicPartition> partitions = List.copyOf(log.keySet());
        for (int step = 0; step < 6000; step++) {
            fetch(partitions.get(random.nextInt(partitions.size())), random.nextInt(12));
            try (Delivery delivery = new Delivery(4000)) {
                ordering.drain(delivery);
                List<ConsumerRecord<ByteBuffer, ByteBuffer>> records = new ArrayList<>(delivery.records());
                if (delivery.spool() != null) {
                    delivery.spool().forEachChunk(records::addAll);
                }
                int covered = 0;
                for (Delivery.Span span : delivery.transactions()) {
                    assertThat(records.subList(span.from(), span.to()).stream()
                                    .map(record -> UTF_8.decode(record.key().duplicate())
                                            .toString())
                                    .sorted(Comparator.comparing(key -> key.charAt(0))))
                            .containsExactlyElementsOf(expected.get(span.transaction()));
                    applied.add(span.transaction());
                    covered += span.to() - span.from();
                }
                assertThat(covered).isEqualTo(records.size());
            }
            lanes.all().forEach(lane -> committed.put(lane.partition(), lane.position()));
            if (random.nextInt(50) == 0) {
                restart(seed % 2 == 0 ? 1000 : 1 << 20);
            }
        }
        assertThat(applied).containsExactlyElementsOf(expected.keySet());
        log.forEach((partition, records) -> assertThat(committed.get(partition)).isEqualTo(records.size()));
    }

    @Test
    void saysWhatItWaitsFor() {
        TopicPartition a = new TopicPartition("db.s.a", 0);
        append(new Message(a, "k", event("uuid:7", 1, "c")));
        append(new Message(BOUNDARIES, "k", end("uuid:7", Map.of("s.a", 2))));
        restart(1 << 20);
        fetch(a, 1);
        ordering.drain(new Delivery(4000));
        assertThat(ordering.waitingFor()).isEqualTo("the END of transaction uuid:7 in topic db.transaction");
        fetch(BOUNDARIES, 1);
        ordering.drain(new Delivery(4000));
        assertThat(ordering.waitingFor()).isEqualTo("transaction uuid:7, which lacks event 2 of 2 in topic db.s.a");
    }

    @Test
    void refusesARoutedTopicInsteadOfLosingItsEvents() {
        TopicPartition routed = new TopicPartition("db.s.b", 0);
        append(new Message(
                routed, "k", "{'source':{'table':'shard_1'},'transaction':{'id':'1:1','data_collection_order':1}}"));
        restart(1 << 20);
        fetch(routed, 1);
        assertThatThrownBy(() -> ordering.drain(new Delivery(4000))).hasMessageContaining("routing");
    }

    /** Returns the keys of its events that the source reads, table by table. The table c is not read. */
    private static List<String> transaction(int number, Random random, List<Message> stream) {
        stream.add(new Message(BOUNDARIES, "k", "{'status':'BEGIN','id':'%d:0'}".formatted(number)));
        Map<String, Integer> counts = new LinkedHashMap<>();
        List<String> keys = new ArrayList<>();
        for (int left = 1 + random.nextInt(8); left > 0; left--) {
            char table = (char) ('a' + random.nextInt(3));
            int order = counts.merge("s." + table, 1, Integer::sum);
            String key = "%c-%d-%d".formatted(table, number, order);
            TopicPartition partition = new TopicPartition("db.s." + table, random.nextInt(2));
            boolean delete = random.nextInt(4) == 0;
            if (table != 'c') {
                keys.add(key);
                stream.add(new Message(partition, key, event(number + ":" + stream.size(), order, delete ? "d" : "u")));
                if (delete) {
                    stream.add(new Message(partition, key, null));
                }
            }
        }
        stream.add(new Message(BOUNDARIES, "k", end(number + ":" + stream.size(), counts)));
        return keys.stream().sorted().toList();
    }

    private static String event(String id, int order, String operation) {
        return "{'transaction':{'id':'%s','data_collection_order':%d},'op':'%s'}".formatted(id, order, operation);
    }

    private static String end(String id, Map<String, Integer> counts) {
        return counts.entrySet().stream()
                .map(count -> "{'data_collection':'%s','event_count':%d}".formatted(count.getKey(), count.getValue()))
                .collect(Collectors.joining(",", "{'status':'END','id':'" + id + "','data_collections':[", "]}"));
    }

    private void append(Message message) {
        var records = log.computeIfAbsent(message.partition(), _ -> new ArrayList<>());
        records.add(new ConsumerRecord<>(
                message.partition().topic(),
                message.partition().partition(),
                records.size(),
                Feed.json(message.key()),
                Feed.json(message.value())));
    }

    private void fetch(TopicPartition partition, int count) {
        Lane lane = lanes.find(partition);
        int to = (int) Math.min(log.get(partition).size(), lane.fetchedTo() + count);
        lane.add(log.get(partition).subList((int) lane.fetchedTo(), to), to);
    }

    private void restart(long maxBytes) {
        if (ordering != null) {
            ordering.close();
        }
        lanes = new Lanes();
        log.keySet().forEach(partition -> lanes.add(new Lane(partition, committed.getOrDefault(partition, 0L))));
        Map<String, String> options =
                Map.of("topic_pattern", "db\\.s\\.[ab]", "format", "debezium", "transaction_topic", BOUNDARIES.topic());
        ordering = new TransactionOrdering(
                lanes,
                SourceDefinition.parse("s", null, options).subscription(),
                new EventInspector(null),
                applied,
                () -> maxBytes);
    }
}
