package dev.silt.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Capture;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class MirrorTest extends NodeFixture {
    private static final String TOTAL =
            "SELECT (SELECT sum(balance) FROM checking) + (SELECT sum(balance) FROM savings) = 40000";

    private final Capture capture = new Capture("shop");
    private final String prefix = kafka().uniqueName("shop");

    @Test
    void oneStatementMirrorsTopicsThatAppearLaterInAnyTimeZone() throws IOException {
        TimeZone zone = TimeZone.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Chatham"));
        try {
            mirror("");
            kafka().send(createTopics(capture.records(prefix)));
            capture.assertTablesEqualPostgres(silt());
            assertThat(sql("SELECT reason FROM system.dead_letters")).isEqualTo("[]");
        } finally {
            TimeZone.setDefault(zone);
        }
    }

    @Test
    void transactionsStayWholeThroughALaggingTopicRestartsAndARedelivery() throws Exception {
        Map<Boolean, List<ProducerRecord<byte[], byte[]>>> bySnapshot = createTopics(capture.records(prefix)).stream()
                .collect(Collectors.partitioningBy(record ->
                        record.value() != null && new String(record.value(), UTF_8).contains("\"op\":\"r\"")));
        List<ProducerRecord<byte[], byte[]>> stream = bySnapshot.get(false);
        Map<Boolean, List<ProducerRecord<byte[], byte[]>>> byLateness = stream.stream()
                .collect(Collectors.partitioningBy(record -> record.topic().endsWith(".savings")));
        List<ProducerRecord<byte[], byte[]>> late = byLateness.get(true);
        kafka().send(bySnapshot.get(true));
        mirror(", transaction_topic = '" + prefix + ".transaction'");
        assertThat(latest(TOTAL)).isEqualTo("[[true]]");
        for (var part : List.of(byLateness.get(false), late.subList(0, 301))) {
            sendWhileTotalHolds(part);
            eventually(this::status, "lacks event 1 of 1 in topic " + prefix + ".public.savings");
            assertThat(sql(TOTAL)).isEqualTo("[[true]]");
            restart();
        }
        sendWhileTotalHolds(late.subList(290, late.size()));
        capture.assertTablesEqualPostgres(silt());
        restart();
        sendWhileTotalHolds(stream.subList(0, stream.size() / 3));
        capture.assertTablesEqualPostgres(silt());
    }

    @Test
    void aTruncateAndAChangeOfKeyCrossPartitions() throws Exception {
        String topic = kafka().createTopic(prefix + ".public.t", 3);
        sql("CREATE TABLE t (id INTEGER PRIMARY KEY, notes VARCHAR)");
        mirror("");
        long then = Instant.now().minusSeconds(60).toEpochMilli();
        kafka().send(List.of(event(topic, 1, then, 1, "c", 1, "gone"), event(topic, 1, then, 3, "c", 2, "kept")));
        assertThat(latest("SELECT count(*) FROM t")).isEqualTo("[[2]]");
        kafka().send(List.of(new ProducerRecord<>(topic, 0, then, null, "{\"op\":\"t\",\"ts_ns\":2}".getBytes(UTF_8))));
        assertThat(latest("SELECT * FROM t")).isEqualTo("[[2,\"kept\"]]");

        sql("ALTER SOURCE shop PAUSE");
        ProducerRecord<byte[], byte[]> delete = event(topic, 1, then + 2, 5, "d", 2, "");
        delete.headers().add("__debezium.newkey", "{\"id\":9}".getBytes(UTF_8));
        ProducerRecord<byte[], byte[]> insert = event(topic, 2, then + 2, 6, "c", 9, "__debezium_unavailable_value");
        insert.headers().add("__debezium.oldkey", "{\"id\":2}".getBytes(UTF_8));
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>(List.of(insert));
        IntStream.range(0, 30_000)
                .forEach(step -> records.add(event(topic, 1, then + 1, 4, "u", 2, "version " + step)));
        records.add(delete);
        kafka().send(records);
        sql("ALTER SOURCE shop RESUME");
        assertThat(latest("SELECT * FROM t")).isEqualTo("[[9,\"version 29999\"]]");
        kafka().send(List.of(insert));
        assertThat(latest("SELECT * FROM t")).isEqualTo("[[9,\"version 29999\"]]");
    }

    @Test
    void queriesSeeCurrentValuesDuringUpsertsAndCheckpoints() {
        String topic = newTopic(2);
        sql("CREATE TABLE t (id INTEGER PRIMARY KEY, zone INTEGER, n INTEGER) ORDER BY (zone);"
                + "CREATE SOURCE s INTO t WITH (topic = '%s', format = 'json')".formatted(topic));
        sendRound(topic, 0);
        latest("CHECKPOINT");
        CompletableFuture<Void> sending = CompletableFuture.runAsync(
                () -> IntStream.rangeClosed(1, 30).forEach(round -> sendRound(topic, round)));
        while (!sending.isDone()) {
            assertThat(sql("SELECT count(*) FROM t")).isEqualTo("[[1000]]");
            assertThat(sql("CHECKPOINT; SELECT count(DISTINCT id), count(*) FROM t"))
                    .isEqualTo("[[1000,1000]]");
        }
        sending.join();
        latest("CHECKPOINT");
        kafka().send(topic, "7", "{\"id\":7,\"zone\":-1,\"n\":99}");
        assertThat(latest("SELECT id FROM t WHERE n > 30")).isEqualTo("[[7]]");
        assertThat(sql("SELECT id FROM t WHERE zone < 0")).isEqualTo("[[7]]");
        assertThat(sql("SELECT count(*) FROM t WHERE n = 30")).isEqualTo("[[999]]");
    }

    private static void sendRound(String topic, int round) {
        kafka().send(IntStream.range(0, 1000)
                .mapToObj(id -> TestKafka.record(
                        topic,
                        Integer.toString(id),
                        "{\"id\":%d,\"zone\":%d,\"n\":%d}".formatted(id, id * round % 17, round)))
                .toList());
    }

    private static ProducerRecord<byte[], byte[]> event(
            String topic, int partition, long timestamp, int clock, String operation, int id, String notes) {
        String value = "{\"%s\":{\"id\":%d,\"notes\":\"%s\"},\"op\":\"%s\",\"ts_ns\":%d}"
                .formatted(operation.equals("d") ? "before" : "after", id, notes, operation, clock);
        return new ProducerRecord<>(
                topic, partition, timestamp, ("{\"id\":" + id + "}").getBytes(UTF_8), value.getBytes(UTF_8));
    }

    private void sendWhileTotalHolds(List<ProducerRecord<byte[], byte[]>> records) {
        CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> kafka().send(records));
        for (int checks = 0; checks < 20 || !sending.isDone(); checks++) {
            assertThat(sql(TOTAL)).isEqualTo("[[true]]");
        }
        sending.join();
    }

    private void mirror(String options) {
        sql("CREATE SOURCE shop WITH (topic_pattern = '%s\\.public\\..*', format = 'debezium'%s)"
                .formatted(prefix, options));
    }

    private static List<ProducerRecord<byte[], byte[]>> createTopics(List<ProducerRecord<byte[], byte[]>> records) {
        records.stream()
                .map(ProducerRecord::topic)
                .distinct()
                .forEach(topic -> kafka().createTopic(topic, topic.endsWith(".transaction") ? 1 : 3));
        return records;
    }
}
