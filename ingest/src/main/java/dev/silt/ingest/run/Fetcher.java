package dev.silt.ingest.run;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.definition.StartPoint;
import dev.silt.ingest.definition.Subscription;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicView;
import dev.silt.ingest.order.Lane;
import dev.silt.ingest.order.Lanes;
import dev.silt.ingest.order.PartitionLog;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** Keeps a consumer on a source's partitions, as they come and go, and fills a lane for each. */
final class Fetcher implements PartitionLog, AutoCloseable {
    private static final Duration QUESTION_TIMEOUT = Duration.ofSeconds(5);
    private static final CloseOptions AT_ONCE = CloseOptions.timeout(Duration.ZERO);

    private final SourceServices services;
    private final Subscription subscription;
    private final Map<TopicPartition, Position> stored;
    private final Lanes lanes = new Lanes();
    private final AtomicBoolean metadataChanged = new AtomicBoolean();
    private final Set<String> confirmedTopics = new HashSet<>();
    private Map<String, Uuid> topicIds;
    private Set<TopicPartition> assigned = Set.of();
    private long viewAskedAt;
    private int consumerFetchBytes;
    private @Nullable Consumer<ByteBuffer, ByteBuffer> consumer;

    Fetcher(SourceServices services, Subscription subscription, Map<TopicPartition, Position> stored) {
        this.services = services;
        this.subscription = subscription;
        this.stored = stored;
        topicIds = new HashMap<>();
        stored.forEach((partition, position) -> topicIds.put(partition.topic(), position.topicId()));
    }

    Lanes lanes() {
        return lanes;
    }

    /** The map is replaced, never changed, so another thread may keep it. */
    Map<String, Uuid> topicIds() {
        return topicIds;
    }

    boolean hasPartitions() {
        return !assigned.isEmpty();
    }

    /** About how many records wait in Kafka, as of the last fetch. */
    long backlog() {
        long records = 0;
        for (TopicPartition partition : assigned) {
            records += Objects.requireNonNull(consumer).currentLag(partition).orElse(0);
        }
        return records;
    }

    /** Adds to the lanes whatever arrives in time, and returns it. */
    ConsumerRecords<ByteBuffer, ByteBuffer> fetch(Duration timeout) throws InterruptedException {
        if (consumer != null && consumerFetchBytes != fetchBytes()) {
            replaceConsumer(consumer);
        }
        follow(services.directory().view());
        if (consumer == null || assigned.isEmpty()) {
            Thread.sleep(timeout);
            return ConsumerRecords.empty();
        }
        steer(consumer);
        ConsumerRecords<ByteBuffer, ByteBuffer> records;
        try {
            records = consumer.poll(timeout);
        } catch (OffsetOutOfRangeException e) {
            throw lostOffset(e);
        }
        confirmTopics(consumer, records.nextOffsets().keySet());
        records.nextOffsets()
                .forEach((partition, next) ->
                        Objects.requireNonNull(lanes.find(partition)).add(records.records(partition), next.offset()));
        return records;
    }

    @Override
    public Ends ends() {
        TopicView view = services.directory().view();
        return new Ends(view.askedAtNanos(), view.ends());
    }

    @Override
    public long firstMatch(
            TopicPartition partition, long timestamp, Predicate<ConsumerRecord<ByteBuffer, ByteBuffer>> test) {
        Consumer<ByteBuffer, ByteBuffer> probe = services.clients().consumer();
        try {
            probe.assign(List.of(partition));
            long end = Objects.requireNonNull(
                    probe.endOffsets(List.of(partition), QUESTION_TIMEOUT).get(partition));
            var first = probe.offsetsForTimes(Map.of(partition, timestamp), QUESTION_TIMEOUT)
                    .get(partition);
            probe.seek(partition, first == null ? end : first.offset());
            while (probe.position(partition, QUESTION_TIMEOUT) < end) {
                for (ConsumerRecord<ByteBuffer, ByteBuffer> record : probe.poll(Duration.ofMillis(100))) {
                    if (record.offset() < end && test.test(record)) {
                        return record.offset();
                    }
                }
            }
            return end;
        } finally {
            probe.close(AT_ONCE);
        }
    }

    @Override
    public void close() {
        // A consumer will not close on an interrupted thread, and this thread is about to end.
        Thread.interrupted();
        if (consumer != null) {
            consumer.close(AT_ONCE);
        }
    }

    private void follow(TopicView view) {
        if (view.askedAtNanos() == viewAskedAt) {
            return;
        }
        List<TopicPartition> partitions = view.partitionsOf(subscription);
        Map<String, Uuid> ids = new HashMap<>(topicIds);
        Map<TopicPartition, StartPoint> fresh = new HashMap<>();
        for (TopicPartition partition : partitions) {
            requireSameTopic(view.topicIds(), partition);
            ids.put(partition.topic(), view.topicIds().get(partition));
            Position position = stored.get(partition);
            if (lanes.find(partition) != null) {
                continue;
            }
            if (position != null) {
                lanes.add(new Lane(partition, position.nextOffset()));
            } else if (view.ends().containsKey(partition)) {
                fresh.put(partition, StartPoint.Edge.EARLIEST);
            }
        }
        topicIds = ids;
        services.directory()
                .resolve(fresh, QUESTION_TIMEOUT)
                .forEach((partition, offset) -> lanes.add(new Lane(partition, offset)));
        assign(partitions.stream()
                .filter(partition -> lanes.find(partition) != null)
                .collect(Collectors.toSet()));
        viewAskedAt = view.askedAtNanos();
    }

    private int fetchBytes() {
        return (int) Math.min(KafkaClients.MAX_FETCH_BYTES, services.allowance().bytes() / 2);
    }

    /** The size of a consumer's fetches is fixed when it is made. The new one goes on where the lanes end. */
    private void replaceConsumer(Consumer<ByteBuffer, ByteBuffer> old) {
        Set<TopicPartition> partitions = assigned;
        consumer = null;
        assigned = Set.of();
        old.close(AT_ONCE);
        assign(partitions);
    }

    private void assign(Set<TopicPartition> partitions) {
        if (partitions.equals(assigned)) {
            return;
        }
        if (consumer == null) {
            consumerFetchBytes = fetchBytes();
            consumer = services.clients().consumer(consumerFetchBytes, () -> metadataChanged.set(true));
        }
        consumer.assign(partitions);
        for (Lane lane : lanes.all()) {
            if (partitions.contains(lane.partition()) && !assigned.contains(lane.partition())) {
                consumer.seek(lane.partition(), lane.fetchedTo());
            }
        }
        assigned = partitions;
    }

    /** Follows the lanes that were moved, and pauses those whose records wait for others. */
    private void steer(Consumer<ByteBuffer, ByteBuffer> current) {
        long share = services.allowance().bytes()
                / Math.max(
                        1, lanes.all().stream().filter(lane -> lane.bytes() > 0).count());
        List<TopicPartition> full = new ArrayList<>();
        for (Lane lane : lanes.all()) {
            if (assigned.contains(lane.partition())) {
                if (lane.takeSeek()) {
                    current.seek(lane.partition(), lane.fetchedTo());
                }
                if (lane.bytes() > share) {
                    full.add(lane.partition());
                }
            }
        }
        current.resume(current.paused());
        current.pause(full);
    }

    /**
     * A consumer fetches by topic id, so it reaches a new topic of the same name only through new metadata, which is rare
     * in a steady stream. A topic that still has its id after such a fetch had it during the fetch too.
     */
    private void confirmTopics(Consumer<ByteBuffer, ByteBuffer> current, Set<TopicPartition> fetched) {
        if (metadataChanged.getAndSet(false)) {
            confirmedTopics.clear();
        }
        if (fetched.stream().allMatch(partition -> confirmedTopics.contains(partition.topic()))) {
            return;
        }
        List<String> topics =
                fetched.stream().map(TopicPartition::topic).distinct().toList();
        try {
            Map<TopicPartition, Uuid> present = services.directory().topicIds(topics, QUESTION_TIMEOUT);
            for (TopicPartition partition : fetched) {
                requireSameTopic(present, partition);
                if (!present.containsKey(partition)) {
                    throw new SiltException(
                            ErrorCode.UNAVAILABLE, "Kafka no longer knows topic %s".formatted(partition.topic()));
                }
            }
        } catch (SiltException e) {
            // The records are dropped, and must come again if the source goes on.
            fetched.forEach(partition -> current.seek(
                    partition, Objects.requireNonNull(lanes.find(partition)).fetchedTo()));
            throw e;
        }
        confirmedTopics.addAll(topics);
    }

    private void requireSameTopic(Map<TopicPartition, Uuid> present, TopicPartition partition) {
        Uuid known = topicIds.get(partition.topic());
        Uuid current = present.get(partition);
        if (known != null && current != null && !known.equals(current) && !known.equals(Uuid.ZERO_UUID)) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "topic %s was deleted and created again, so its offsets have lost their meaning: go on with ALTER SOURCE … RESET TO '%s=earliest'"
                            .formatted(partition.topic(), partition.topic()));
        }
    }

    private SiltException lostOffset(OffsetOutOfRangeException cause) {
        var lost = cause.offsetOutOfRangePartitions().entrySet().iterator().next();
        TopicPartition partition = lost.getKey();
        requireSameTopic(services.directory().topicIds(List.of(partition.topic()), QUESTION_TIMEOUT), partition);
        return new SiltException(
                ErrorCode.INVALID_VALUE,
                "partition %d of topic %s no longer has offset %d, which retention may have removed, so changes are missing: snapshot the table again, and go on with ALTER SOURCE … RESET TO '%s:%d=earliest'"
                        .formatted(
                                partition.partition(),
                                partition.topic(),
                                lost.getValue(),
                                partition.topic(),
                                partition.partition()),
                cause);
    }
}
