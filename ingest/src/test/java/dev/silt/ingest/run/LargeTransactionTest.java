package dev.silt.ingest.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.ingest.Feed;
import dev.silt.ingest.apply.SystemTables;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicDirectory;
import dev.silt.ingest.order.Delivery;
import dev.silt.ingest.order.Lane;
import dev.silt.ingest.order.Lanes;
import dev.silt.ingest.order.Ordering;
import dev.silt.ingest.order.TransactionOrdering;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One source transaction that is far larger than the memory for records and for pending changes. */
@Timeout(60)
class LargeTransactionTest {
    private static final int EVENTS = 60_000;
    private static final int BUDGET_BYTES = 16 << 10;
    private static final DatabaseOptions OPTIONS = DatabaseOptions.defaults().withDeltaBytes(BUDGET_BYTES);
    private static final SourceDefinition SOURCE = SourceDefinition.parse(
            "s",
            null,
            Map.of("topic", "db.s.t", "format", "debezium", "transaction_topic", "db.transaction", "on_error", "stop"));

    private final Map<Long, Long> model = new HashMap<>();
    private final Set<Long> rowCountsSeen = new HashSet<>();

    @TempDir
    Path folder;

    private Database database;

    @BeforeEach
    void open() {
        database = Database.open(folder, OPTIONS);
        database.write(transaction -> {
            SystemTables.prepare(transaction);
            List<Column> columns = List.of(Column.of("id", DataType.BIGINT), Column.of("n", DataType.BIGINT));
            transaction.createTable(TableSchema.create("t", columns, List.of("id"), List.of()));
        });
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void becomesVisibleWholeWithoutFillingMemory() throws Exception {
        commit(deliver("7"));
        assertThat(rowCountsSeen).containsOnly(0L, (long) model.size());
        assertThat(database.awaitDeltaRoom(Duration.ZERO)).isTrue();
        try (Snapshot snapshot = database.snapshot()) {
            assertThat(snapshot.table("t").pendingChanges()).isZero();
        }
        assertThat(rows()).isEqualTo(model);
        database.close();
        database = Database.open(folder, OPTIONS);
        assertThat(rows()).isEqualTo(model);
    }

    @Test
    void leavesNothingWhenItsLastRecordStopsTheSource() {
        assertThatThrownBy(() -> commit(deliver("'seven'"))).hasMessageContaining("offset " + (EVENTS - 1));
        assertThat(rowCountsSeen).containsOnly(0L);
    }

    /** Random upserts and deletes, and last a row with the given value, which the model takes to be 7. */
    private Delivery deliver(String lastValue) {
        Lane events = new Lane(new TopicPartition("db.s.t", 0), 0);
        Lane boundaries = new Lane(new TopicPartition("db.transaction", 0), 0);
        Lanes lanes = new Lanes();
        lanes.add(events);
        lanes.add(boundaries);
        append(
                boundaries,
                "{'status':'END','id':'1:9','data_collections':[{'data_collection':'s.t','event_count':%d}]}"
                        .formatted(EVENTS));
        Random random = new Random(1);
        Delivery delivery = new Delivery(BUDGET_BYTES);
        try (Ordering ordering = new TransactionOrdering(
                lanes, SOURCE.subscription(), new EventInspector(null), List.of(), () -> BUDGET_BYTES)) {
            for (long order = 1; order < EVENTS; order++) {
                long id = random.nextInt(EVENTS);
                if (random.nextInt(5) == 0) {
                    model.remove(id);
                    append(events, event(order, "'op':'d','before':{'id':%d},'after':null".formatted(id)));
                } else {
                    model.put(id, order);
                    append(events, event(order, "'op':'u','after':{'id':%d,'n':%d}".formatted(id, order)));
                }
                ordering.drain(delivery);
            }
            assertThat(events.bytes()).isZero();
            assertThat(delivery.isEmpty()).isTrue();
            model.put(-1L, 7L);
            append(events, event(EVENTS, "'op':'c','after':{'id':-1,'n':%s}".formatted(lastValue)));
            ordering.drain(delivery);
        }
        assertThat(delivery.records()).isEmpty();
        assertThat(delivery.recordCount()).isEqualTo(EVENTS);
        return delivery;
    }

    /** Runs a committer, and watches the table from before it starts until it has ended. */
    private void commit(Delivery delivery) throws Exception {
        KafkaClients clients = new KafkaClients(Map.of());
        SourceServices services = new SourceServices(
                database, clients, new TopicDirectory(clients), null, Allowance.ofHeap(), new SimpleMeterRegistry());
        Handover handover = new Handover();
        SourceMeters meters = new SourceMeters(services.meters(), "s", () -> 0, () -> SourceState.RUNNING);
        Committer committer = new Committer(services, SOURCE, new Progress(), meters, handover);
        handover.give(new Committer.Work(
                delivery, null, Map.of("db.s.t", Uuid.randomUuid(), "db.transaction", Uuid.randomUuid())));
        FutureTask<Boolean> running = new FutureTask<>(() -> {
            committer.run();
            return true;
        });
        noteRowCount();
        Thread.ofPlatform().start(running);
        while (!running.isDone() && !handover.awaitIdle(Duration.ofMillis(1))) {
            noteRowCount();
        }
        noteRowCount();
        handover.close();
        running.get();
    }

    private void noteRowCount() {
        try (Snapshot snapshot = database.snapshot()) {
            rowCountsSeen.add(snapshot.table("t").rowCount());
        }
    }

    private Map<Long, Long> rows() {
        Map<Long, Long> rows = new HashMap<>();
        try (Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table("t");
            new TableScan(table, new ScanRequest(table.schema().columns(), List.of(), true))
                    .forEachDense((vectors, count) -> {
                        for (int row = 0; row < count; row++) {
                            rows.put(((Int64Vector) vectors[0]).get(row), ((Int64Vector) vectors[1]).get(row));
                        }
                    });
        }
        return rows;
    }

    private static String event(long order, String change) {
        return "{%s,'source':{},'transaction':{'id':'1:%d','data_collection_order':%2$d}}".formatted(change, order);
    }

    private static void append(Lane lane, String value) {
        long offset = lane.fetchedTo();
        lane.add(
                List.of(new ConsumerRecord<>(lane.partition().topic(), 0, offset, null, Feed.json(value))), offset + 1);
    }
}
