package dev.silt.ingest.run;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.apply.AheadDecoder;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.format.RecordParts;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.order.Delivery;
import dev.silt.ingest.order.Lane;
import dev.silt.ingest.order.Ordering;
import dev.silt.ingest.order.PartitionOrdering;
import dev.silt.ingest.order.TransactionOrdering;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/** Fetches, orders and decodes records into a delivery, which it hands over whenever the committer is idle. */
final class Reader {
    private static final Duration IDLE_POLL = Duration.ofMillis(50);
    private static final Duration BUSY_POLL = Duration.ofMillis(1);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(500);

    /** Records of a transaction never arrive at once, so a shorter wait than this is not worth showing. */
    private static final long STALL_NANOS = 500_000_000;

    private static final long FAR_BEHIND_RECORDS = 100_000;
    private static final long MAX_GATHERING_NANOS = 1_000_000_000;

    private final SourceDefinition source;
    private final Progress progress;
    private final Handover handover;
    private final @Nullable SchemaRegistry registry;
    /** Bounds a delivery, the records that wait for others, and a transaction in memory, each. */
    private final Allowance allowance;

    private final Fetcher fetcher;
    private final Ordering ordering;
    private final AheadDecoder decoder;
    private final Map<TopicPartition, Long> delivered = new HashMap<>();
    private Delivery delivery;
    private ConsumerRecords<ByteBuffer, ByteBuffer> lackingSchemas = ConsumerRecords.empty();
    private boolean lanesHaveMore;
    private long handedOverNanos = System.nanoTime();
    private long lastCheckNanos = System.nanoTime();
    private @Nullable String lastObstacle;

    Reader(
            SourceServices services,
            SourceDefinition source,
            Progress progress,
            Handover handover,
            List<String> appliedTransactions) {
        this.source = source;
        this.progress = progress;
        this.handover = handover;
        registry = services.registryFor(source);
        fetcher = new Fetcher(services, source.subscription(), progress.positions());
        allowance = services.allowance();
        delivery = new Delivery(allowance.bytes());
        EventInspector inspector = new EventInspector(registry);
        ordering = source.subscription().transactionTopic() == null
                ? new PartitionOrdering(fetcher.lanes(), source, inspector, fetcher)
                : new TransactionOrdering(
                        fetcher.lanes(), source.subscription(), inspector, appliedTransactions, allowance::bytes);
        decoder = new AheadDecoder(services.database(), source, registry);
        progress.positions().forEach((partition, position) -> delivered.put(partition, position.nextOffset()));
    }

    void run() throws InterruptedException {
        allowance.join();
        try (fetcher;
                ordering) {
            while (!handover.isClosed()) {
                try {
                    step();
                } catch (RetriableException e) {
                    pause("Kafka: " + KafkaClients.describe(e));
                } catch (SiltException e) {
                    if (e.code() != ErrorCode.UNAVAILABLE) {
                        throw e;
                    }
                    pause(e.getMessage());
                }
            }
        } catch (SiltException e) {
            // What came before the cause of the stop is good, and should be visible.
            if (e.code().category() == ErrorCode.Category.REQUEST) {
                finishDelivery();
            }
            throw e;
        } finally {
            allowance.leave();
            delivery.close();
        }
    }

    private void step() throws InterruptedException {
        if (!delivery.isFull()) {
            if (!lanesHaveMore && lackingSchemas.isEmpty()) {
                ConsumerRecords<ByteBuffer, ByteBuffer> records =
                        fetcher.fetch(delivery.isEmpty() ? IDLE_POLL : BUSY_POLL);
                lackingSchemas = registry == null ? lackingSchemas : records;
            }
            loadSchemas();
            try {
                ordering.drain(delivery);
            } finally {
                notePositions();
            }
            lanesHaveMore = delivery.isFull();
            decoder.decode(delivery.records());
            showObstacle();
        }
        if (!delivery.isEmpty()
                && !isCatchingUp()
                && handover.awaitIdle(delivery.isFull() ? IDLE_POLL : Duration.ZERO)) {
            handOver();
        }
    }

    /** Far behind, nothing is fresh anyway, and a full delivery costs half as much per record as a small one. */
    private boolean isCatchingUp() {
        return !delivery.isFull()
                && System.nanoTime() - handedOverNanos < MAX_GATHERING_NANOS
                && fetcher.backlog() > FAR_BEHIND_RECORDS;
    }

    private void loadSchemas() {
        if (registry != null) {
            for (ConsumerRecord<ByteBuffer, ByteBuffer> record : lackingSchemas) {
                RecordParts.loadSchemas(registry, record);
            }
            lackingSchemas = ConsumerRecords.empty();
        }
    }

    private void notePositions() {
        for (Lane lane : fetcher.lanes().all()) {
            Long previous = delivered.put(lane.partition(), lane.position());
            if (previous == null || previous != lane.position()) {
                delivery.advance(lane.partition(), lane.position());
            }
        }
    }

    private void handOver() {
        handover.give(
                new Committer.Work(delivery, decoder.finish(delivery.records().size()), fetcher.topicIds()));
        delivery = new Delivery(allowance.bytes());
        handedOverNanos = System.nanoTime();
    }

    private void finishDelivery() throws InterruptedException {
        while (!handover.isClosed()) {
            if (handover.awaitIdle(IDLE_POLL)) {
                if (delivery.isEmpty()) {
                    return;
                }
                handOver();
            }
        }
    }

    /** Shows what the records wait for, once two checks in a row have found the same. */
    private void showObstacle() {
        long now = System.nanoTime();
        if (now - lastCheckNanos > STALL_NANOS || progress.waitingFor() != null) {
            String obstacle = fetcher.hasPartitions()
                    ? ordering.waitingFor()
                    : "a topic that matches " + source.subscription().topics();
            progress.setReaderWaitsFor(obstacle != null && obstacle.equals(lastObstacle) ? obstacle : null);
            lastObstacle = obstacle;
            lastCheckNanos = now;
        }
    }

    private void pause(String cause) throws InterruptedException {
        progress.setReaderWaitsFor(cause);
        if (!delivery.isEmpty() && handover.awaitIdle(RETRY_PAUSE)) {
            handOver();
        }
        handover.awaitClose(RETRY_PAUSE);
    }
}
