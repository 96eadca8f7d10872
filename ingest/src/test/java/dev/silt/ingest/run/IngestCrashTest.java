package dev.silt.ingest.run;

import static dev.silt.ingest.run.Upstream.BOUNDARIES;
import static dev.silt.ingest.run.Upstream.ORDERS;
import static dev.silt.ingest.run.Upstream.TABLE_TOPICS;
import static dev.silt.ingest.run.Upstream.VISITS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Maintenance;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.simulation.Schedule;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Values;
import dev.silt.ingest.apply.AheadDecoder;
import dev.silt.ingest.apply.AppliedTransactions;
import dev.silt.ingest.apply.SystemTables;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicDirectory;
import dev.silt.ingest.order.Delivery;
import dev.silt.ingest.order.Lane;
import dev.silt.ingest.order.Lanes;
import dev.silt.ingest.order.Ordering;
import dev.silt.ingest.order.PartitionOrdering;
import dev.silt.ingest.order.TransactionOrdering;
import io.micrometer.core.instrument.MeterRegistry;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Test;

/**
 * A source's real ordering, decoding and committing, under a {@link Schedule} of faults. After each, the tables and the
 * dead letters must be what the topics say up to the stored offsets, which are no older than the last acknowledged ones.
 */
class IngestCrashTest {
    @Test
    void everyRecordTakesEffectOnce() {
        Schedule.runMany(100, Mirror::new);
    }

    @Test
    void aMissingSyncIsCaught() {
        assertThat(Schedule.catches(path -> path.toString().endsWith(".log"), Mirror::new))
                .isTrue();
    }

    private static final class Mirror extends Schedule {
        /** Small enough that the larger source transactions are spooled. */
        private static final long BUDGET_BYTES = 8 << 10;

        private static final Uuid TOPIC_ID = new Uuid(1, 1);
        private static final Map<String, Uuid> TOPIC_IDS =
                Map.of(ORDERS, TOPIC_ID, VISITS, TOPIC_ID, BOUNDARIES, TOPIC_ID);

        private final SourceStore store = new SourceStore("s");
        private final Upstream upstream = new Upstream(random);
        private final boolean transactional = random.nextBoolean();
        private final SourceDefinition source;
        private Progress progress = new Progress();
        private Lanes lanes;
        private Ordering ordering;
        private AheadDecoder decoder;
        private Committer committer;

        Mirror(int seed) {
            super(new Random(seed * 0x9E3779B97F4A7C15L));
            Map<String, String> options = new HashMap<>(Map.of("topic_pattern", "db\\.s\\..*", "format", "debezium"));
            if (transactional) {
                options.put("transaction_topic", BOUNDARIES);
            }
            source = SourceDefinition.parse("s", null, options);
        }

        @Override
        protected DatabaseOptions options() {
            return DatabaseOptions.defaults()
                    .withFiles(disk)
                    .withRowGroupRows(16)
                    .withWriteLayerEntries(1 + random.nextInt(48))
                    .withCacheBytes(random.nextBoolean() ? 2048 : 1 << 26)
                    .withDeltaBytes(random.nextInt(3) == 0 ? 4096 : 1 << 30);
        }

        @Override
        protected void recovered(Database database) {
            database.write(SystemTables::prepare);
            try (Snapshot snapshot = database.snapshot()) {
                Map<TopicPartition, Position> stored = store.positions(snapshot);
                for (String topic : TOPIC_IDS.keySet()) {
                    assertThat(offset(stored, topic))
                            .isBetween(offset(progress.positions(), topic), upstream.end(topic));
                }
                progress = new Progress();
                progress.load(stored, store.records(snapshot), false);
                startSource(database, AppliedTransactions.read(snapshot, "s"));
                checkContents(snapshot);
            }
        }

        @Override
        protected void step(Database database) {
            Maintenance maintenance = database.maintenance();
            switch (random.nextInt(6)) {
                case 0 -> maintenance.persist();
                case 1 -> {
                    List<Table> tables = List.copyOf(maintenance.tables());
                    Table table = tables.get(random.nextInt(tables.size()));
                    maintenance.propagate(table.id());
                    maintenance.rewrite(table.id(), 0, segments -> List.of(new Maintenance.Run(0, segments.size())));
                }
                default -> deliver(database);
            }
        }

        /** Only a checkpoint may fail: a source waits. */
        @Override
        protected void stepFailed(Database database) {
            try (Snapshot snapshot = database.snapshot()) {
                assertThat(store.positions(snapshot)).isEqualTo(progress.positions());
                checkContents(snapshot);
            }
        }

        private void startSource(Database database, List<String> appliedTransactions) {
            if (ordering != null) {
                ordering.close();
            }
            lanes = new Lanes();
            for (String topic : transactional ? List.of(ORDERS, VISITS, BOUNDARIES) : TABLE_TOPICS) {
                lanes.add(new Lane(new TopicPartition(topic, 0), offset(progress.positions(), topic)));
            }
            EventInspector inspector = new EventInspector(null);
            // With one partition to a topic, the ordering has nothing to ask Kafka.
            ordering = transactional
                    ? new TransactionOrdering(
                            lanes, source.subscription(), inspector, appliedTransactions, () -> BUDGET_BYTES)
                    : new PartitionOrdering(lanes, source, inspector, null);
            decoder = new AheadDecoder(database, source, null);
            MeterRegistry meters = database.options().meters();
            KafkaClients clients = new KafkaClients(Map.of());
            SourceServices services = new SourceServices(
                    database, clients, new TopicDirectory(clients), null, Allowance.ofHeap(), meters);
            committer = new Committer(
                    services,
                    source,
                    progress,
                    new SourceMeters(meters, "s", () -> 0, () -> SourceState.RUNNING),
                    new Handover());
        }

        /** What the reader's thread does, with the topics arriving at their own paces. */
        private void deliver(Database database) {
            upstream.addTransaction();
            try (Delivery delivery = new Delivery(BUDGET_BYTES)) {
                for (Lane lane : lanes.all()) {
                    String topic = lane.partition().topic();
                    long end = upstream.end(topic);
                    long to = random.nextInt(4) == 0 ? random.nextLong(lane.fetchedTo(), end + 1) : end;
                    lane.add(upstream.records(topic, lane.fetchedTo(), to), to);
                }
                ordering.drain(delivery);
                lanes.all().forEach(lane -> delivery.advance(lane.partition(), lane.position()));
                decoder.decode(delivery.records());
                Committer.Work work = new Committer.Work(
                        delivery, decoder.finish(delivery.records().size()), TOPIC_IDS);
                committer.commit(work, () -> {
                    assertThat(disk.hasShownFault()).as(progress.waitingFor()).isTrue();
                    if (database.writeFailure() != null) {
                        throw database.writeFailure();
                    }
                    waitForDisk();
                });
            } catch (SiltException failure) {
                if (database.writeFailure() == null) {
                    throw new AssertionError("the source has stopped", failure);
                }
                throw failure;
            } catch (InterruptedException interrupted) {
                throw new AssertionError(interrupted);
            }
        }

        private void checkContents(Snapshot snapshot) {
            Map<TopicPartition, Position> stored = store.positions(snapshot);
            List<String> bad = new ArrayList<>();
            for (String topic : TABLE_TOPICS) {
                assertThat(rows(snapshot.findTable(topic.substring("db.s.".length()))))
                        .isEqualTo(upstream.rows(topic, offset(stored, topic)));
                bad.addAll(upstream.badRecords(topic, offset(stored, topic)));
            }
            assertThat(rows(snapshot.table("system.dead_letters")))
                    .map(letter -> letter.get("topic") + "@" + letter.get("kafka_offset"))
                    .containsExactlyInAnyOrderElementsOf(bad);
            if (transactional) {
                assertThat(upstream.endsTransaction(offset(stored, ORDERS), offset(stored, VISITS)))
                        .isTrue();
            }
        }

        private static long offset(Map<TopicPartition, Position> positions, String topic) {
            Position position = positions.get(new TopicPartition(topic, 0));
            return position == null ? 0 : position.nextOffset();
        }

        private static List<Map<String, String>> rows(Table table) {
            List<Map<String, String>> rows = new ArrayList<>();
            if (table == null) {
                return rows;
            }
            List<Column> columns = table.schema().columns();
            new TableScan(table, new ScanRequest(columns, List.of(), true)).forEachDense((vectors, count) -> {
                for (int row = 0; row < count; row++) {
                    Map<String, String> values = new HashMap<>();
                    for (int slot = 0; slot < vectors.length; slot++) {
                        Object value = Values.read(columns.get(slot).type(), vectors[slot], row);
                        if (value != null) {
                            values.put(
                                    columns.get(slot).name(),
                                    value instanceof BigDecimal exact
                                            ? exact.stripTrailingZeros().toPlainString()
                                            : value.toString());
                        }
                    }
                    rows.add(values);
                }
            });
            return rows;
        }
    }
}
