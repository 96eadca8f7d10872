package dev.silt.ingest.kafka;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.definition.StartPoint;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Asks Kafka which topics there are and where they end, for all sources at once. Its failures are UNAVAILABLE. */
public final class TopicDirectory implements AutoCloseable {
    private final KafkaClients clients;
    private final AtomicReference<TopicView> view =
            new AtomicReference<>(new TopicView(System.nanoTime(), Map.of(), Map.of()));
    private volatile @Nullable String failure;
    private @Nullable Admin admin;
    private boolean closed;

    public TopicDirectory(KafkaClients clients) {
        this.clients = clients;
    }

    public TopicView view() {
        return Objects.requireNonNull(view.get());
    }

    /** Why the last refresh failed; null if it did not. */
    public @Nullable String failure() {
        return failure;
    }

    /** Asks about the topics of all sources, and makes the answer the {@link #view} unless a later one has come. */
    public TopicView refresh(Predicate<String> wanted, Duration timeout) {
        try {
            TopicView fresh = ask(wanted, timeout);
            view.accumulateAndGet(fresh, (old, _) -> fresh.askedAtNanos() - old.askedAtNanos() > 0 ? fresh : old);
            failure = null;
            return fresh;
        } catch (SiltException e) {
            failure = e.getMessage();
            throw e;
        }
    }

    public TopicView ask(Predicate<String> wanted, Duration timeout) {
        long askedAt = System.nanoTime();
        long deadline = askedAt + timeout.toNanos();
        Set<String> names = await(admin().listTopics(new ListTopicsOptions().timeoutMs(millisUntil(deadline)))
                .names());
        Map<TopicPartition, Uuid> ids = describe(names.stream().filter(wanted).toList(), deadline);
        Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
        ids.keySet().forEach(partition -> latest.put(partition, OffsetSpec.latest()));
        return new TopicView(askedAt, ids, listOffsets(latest, deadline));
    }

    /** The present id of the topic of each partition of those that exist. */
    public Map<TopicPartition, Uuid> topicIds(List<String> topics, Duration timeout) {
        return describe(topics, System.nanoTime() + timeout.toNanos());
    }

    /** The offsets that start points stand for. Refuses an offset that its partition does not hold. */
    public Map<TopicPartition, Long> resolve(Map<TopicPartition, StartPoint> points, Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        Map<TopicPartition, OffsetSpec> starts = new HashMap<>();
        Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
        points.forEach((partition, point) -> {
            starts.put(
                    partition,
                    point instanceof StartPoint.Time time
                            ? OffsetSpec.forTimestamp(time.instant().toEpochMilli())
                            : OffsetSpec.earliest());
            ends.put(partition, OffsetSpec.latest());
        });
        Map<TopicPartition, Long> lasts = listOffsets(ends, deadline);
        Map<TopicPartition, Long> firsts = listOffsets(starts, deadline);
        Map<TopicPartition, Long> offsets = new HashMap<>();
        points.forEach((partition, point) -> {
            Long first = firsts.get(partition);
            Long last = lasts.get(partition);
            if (first == null || last == null) {
                throw new SiltException(ErrorCode.UNAVAILABLE, "the leader of %s does not answer".formatted(partition));
            }
            if (point instanceof StartPoint.Offset(long offset) && (offset < first || offset > last)) {
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "%s has the offsets from %d to %d, and not %d".formatted(partition, first, last, offset));
            }
            offsets.put(
                    partition,
                    point instanceof StartPoint.Offset(long offset)
                            ? offset
                            : point == StartPoint.Edge.LATEST || first < 0 ? last : first);
        });
        return offsets;
    }

    /** Tells a consumer group of a source's offsets. */
    public KafkaFuture<Void> publish(String source, Map<TopicPartition, Long> offsets, Duration timeout) {
        Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
        offsets.forEach((partition, offset) -> committed.put(partition, new OffsetAndMetadata(offset)));
        return admin().alterConsumerGroupOffsets(
                        clients.group(source), committed, new AlterConsumerGroupOffsetsOptions().timeoutMs((int)
                                        timeout.toMillis()))
                .all();
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    private synchronized Admin admin() {
        if (closed) {
            throw new SiltException(ErrorCode.UNAVAILABLE, "the server is shutting down");
        }
        if (admin == null) {
            try {
                admin = clients.admin();
            } catch (KafkaException e) {
                throw unavailable(e);
            }
        }
        return admin;
    }

    private Map<TopicPartition, Uuid> describe(List<String> names, long deadline) {
        Map<TopicPartition, Uuid> ids = new HashMap<>();
        DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs(millisUntil(deadline));
        for (KafkaFuture<TopicDescription> answer :
                admin().describeTopics(names, options).topicNameValues().values()) {
            try {
                TopicDescription topic = await(answer);
                topic.partitions()
                        .forEach(partition ->
                                ids.put(new TopicPartition(topic.name(), partition.partition()), topic.topicId()));
            } catch (SiltException e) {
                // A topic may be deleted between two questions.
                if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
                    throw e;
                }
            }
        }
        return ids;
    }

    /** Leaves out the partitions that have no leader for now, so that they do not hold up the others. */
    private Map<TopicPartition, Long> listOffsets(Map<TopicPartition, OffsetSpec> questions, long deadline) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        if (questions.isEmpty()) {
            return offsets;
        }
        ListOffsetsResult answers = admin().listOffsets(
                        questions,
                        new ListOffsetsOptions(IsolationLevel.READ_COMMITTED).timeoutMs(millisUntil(deadline)));
        for (TopicPartition partition : questions.keySet()) {
            try {
                offsets.put(partition, await(answers.partitionResult(partition)).offset());
            } catch (SiltException e) {
                if (!(e.getCause() instanceof RetriableException)) {
                    throw e;
                }
            }
        }
        return offsets;
    }

    private <T> T await(KafkaFuture<T> answer) {
        try {
            return answer.get();
        } catch (ExecutionException e) {
            throw unavailable(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable(e);
        }
    }

    private SiltException unavailable(Throwable cause) {
        String what = cause instanceof TimeoutException
                ? "does not answer"
                : "cannot be used: " + KafkaClients.describe(cause);
        return new SiltException(
                ErrorCode.UNAVAILABLE, "Kafka at %s %s".formatted(clients.bootstrapServers(), what), cause);
    }

    private static int millisUntil(long deadline) {
        return Math.clamp((deadline - System.nanoTime()) / 1_000_000, 1, Integer.MAX_VALUE);
    }
}
