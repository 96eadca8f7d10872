package dev.silt.server.kafka;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Creates topics that are ready for records. */
public final class Topics {
    private static final int ATTEMPTS = 500;
    private static final Duration PAUSE = Duration.ofMillis(20);

    private Topics() {}

    /**
     * Creates a topic unless it exists, and waits for its leaders: a producer's first batch that beats a new leader is
     * retried behind the second, which stalls the partition.
     */
    public static void createIfMissing(Admin admin, String topic, int partitions, Map<String, String> settings) {
        try {
            NewTopic definition = new NewTopic(topic, Optional.of(partitions), Optional.empty()).configs(settings);
            admin.createTopics(List.of(definition)).all().get();
            awaitLeaders(admin, topic, partitions);
        } catch (ExecutionException failure) {
            if (!(failure.getCause() instanceof TopicExistsException)) {
                Throwable cause = failure.getCause() == null ? failure : failure.getCause();
                throw new SiltException(
                        ErrorCode.UNAVAILABLE,
                        "cannot create topic \"%s\": %s".formatted(topic, cause.getMessage()),
                        failure);
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new SiltException(ErrorCode.CANCELLED, "interrupted while creating topic " + topic, interrupted);
        }
    }

    private static void awaitLeaders(Admin admin, String topic, int partitions)
            throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
        for (int partition = 0; partition < partitions; partition++) {
            ends.put(new TopicPartition(topic, partition), OffsetSpec.latest());
        }
        for (int attempt = 1; ; attempt++) {
            try {
                admin.listOffsets(ends).all().get();
                return;
            } catch (ExecutionException failure) {
                if (attempt == ATTEMPTS || !(failure.getCause() instanceof UnknownTopicOrPartitionException)) {
                    throw failure;
                }
                Thread.sleep(PAUSE);
            }
        }
    }
}
