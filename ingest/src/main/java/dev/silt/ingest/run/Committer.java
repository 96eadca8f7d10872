package dev.silt.ingest.run;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.apply.AppliedTransactions;
import dev.silt.ingest.apply.Applier;
import dev.silt.ingest.apply.BadRecord;
import dev.silt.ingest.apply.Decoded;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.ingest.order.Delivery;
import dev.silt.ingest.order.RecordSpool;
import dev.silt.ingest.order.TransactionOrdering;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** Commits each delivery's changes, dead letters and offsets as one write. It is never interrupted: that would close the log. */
final class Committer {
    private static final Duration ROOM_WAIT = Duration.ofMillis(50);
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    /** A delivery, its rows if they could be decoded ahead, and the ids of its topics. */
    record Work(Delivery delivery, @Nullable Decoded decoded, Map<String, Uuid> topicIds) {}

    @FunctionalInterface
    interface Pause {
        void await() throws InterruptedException;
    }

    private final Database database;
    private final SourceDefinition source;
    private final @Nullable SchemaRegistry registry;
    private final SourceStore store;
    private final Progress progress;
    private final SourceMeters meters;
    private final Handover handover;
    private Applier applier;

    Committer(
            SourceServices services,
            SourceDefinition source,
            Progress progress,
            SourceMeters meters,
            Handover handover) {
        database = services.database();
        registry = services.registryFor(source);
        store = new SourceStore(source.name());
        this.source = source;
        this.progress = progress;
        this.meters = meters;
        this.handover = handover;
        applier = new Applier(source, registry);
    }

    void run() throws InterruptedException {
        for (Work work = handover.take(); work != null; work = handover.take()) {
            try (Delivery _ = work.delivery) {
                awaitRoom();
                commit(work, () -> handover.awaitClose(RETRY_PAUSE));
            }
        }
    }

    private void awaitRoom() {
        long start = System.nanoTime();
        if (!database.awaitDeltaRoom(Duration.ZERO)) {
            progress.setCommitterWaitsFor("a checkpoint to free memory");
            boolean room = false;
            while (!room && !handover.isClosed()) {
                room = database.awaitDeltaRoom(ROOM_WAIT);
            }
            progress.setCommitterWaitsFor(null);
            meters.heldBack(Duration.ofNanos(System.nanoTime() - start));
        }
    }

    /** Commits the work or, if the source is to stop at a bad record, whatever precedes that. */
    void commit(Work whole, Pause beforeRetry) throws InterruptedException {
        Work work = whole;
        BadRecord bad = null;
        while (!handover.isClosed()) {
            try {
                write(work);
                progress.setCommitterWaitsFor(null);
                break;
            } catch (BadRecord e) {
                bad = e;
                work = new Work(work.delivery.before((int) (e.id() - progress.records())), null, work.topicIds);
            } catch (SiltException e) {
                if (e.code().category() != ErrorCode.Category.UNAVAILABLE) {
                    throw e;
                }
                progress.setCommitterWaitsFor(e.getMessage());
                beforeRetry.await();
                work = new Work(work.delivery, null, work.topicIds);
            }
            applier = new Applier(source, registry);
        }
        if (bad != null) {
            throw new SiltException(ErrorCode.INVALID_VALUE, Objects.requireNonNull(bad.getMessage()), bad);
        }
    }

    private void write(Work work) {
        long start = System.nanoTime();
        Delivery delivery = work.delivery;
        Map<TopicPartition, Position> positions = new HashMap<>();
        delivery.offsets()
                .forEach((partition, offset) -> positions.put(
                        partition, new Position(Objects.requireNonNull(work.topicIds.get(partition.topic())), offset)));
        long firstId = progress.records();
        List<Applier.Outcome> outcomes = new ArrayList<>();
        database.write(transaction -> {
            if (store.records(transaction) != firstId) {
                throw new SiltException(
                        ErrorCode.INTERNAL_ERROR, "a commit that failed took effect after all; RESUME the source");
            }
            applyRecords(transaction, work, firstId, outcomes);
            if (!delivery.transactions().isEmpty()) {
                List<String> ids = delivery.transactions().stream()
                        .map(Delivery.Span::transaction)
                        .toList();
                AppliedTransactions.add(transaction, source.name(), ids, TransactionOrdering.REMEMBERED_TRANSACTIONS);
            }
            store.setPositions(transaction, positions);
            store.setRecords(transaction, firstId + delivery.recordCount());
        });
        meters.committed(delivery, outcomes, Duration.ofNanos(System.nanoTime() - start));
        progress.committed(positions, firstId + delivery.recordCount());
    }

    private void applyRecords(Transaction transaction, Work work, long firstId, List<Applier.Outcome> outcomes) {
        outcomes.add(applier.apply(transaction, work.delivery.records(), firstId, work.decoded));
        RecordSpool spool = work.delivery.spool();
        if (spool != null) {
            long[] nextId = {firstId + work.delivery.records().size()};
            spool.forEachChunk(chunk -> {
                outcomes.add(applier.apply(transaction, chunk, nextId[0], null));
                nextId[0] += chunk.size();
            });
        }
    }
}
