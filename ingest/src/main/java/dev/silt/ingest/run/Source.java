package dev.silt.ingest.run;

import dev.silt.engine.database.Snapshot;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.apply.AppliedTransactions;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicView;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A source and its two threads. They always start from what is stored, so halting them at any moment loses nothing. */
public final class Source implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Source.class);
    private static final Duration PUBLISH_TIMEOUT = Duration.ofSeconds(10);

    private interface Loop {
        void run() throws InterruptedException;
    }

    private record Threads(Handover handover, Thread reader, Thread committer) {}

    private final SourceServices services;
    private final SourceDefinition definition;
    private final SourceStore store;
    private final Progress progress = new Progress();
    private final SourceMeters meters;
    private @Nullable Threads threads;
    private volatile @Nullable Throwable stopCause;
    private volatile Map<TopicPartition, Long> published = Map.of();

    public Source(SourceServices services, SourceDefinition definition) {
        this.services = services;
        this.definition = definition;
        store = new SourceStore(definition.name());
        meters = new SourceMeters(
                services.meters(),
                definition.name(),
                () -> Objects.<Number>requireNonNullElse(lag(), Double.NaN),
                () -> SourceState.of(progress.error(), progress.isPaused(), waitingFor()));
    }

    public SourceDefinition definition() {
        return definition;
    }

    public SourceStore store() {
        return store;
    }

    public Progress progress() {
        return progress;
    }

    /** What holds the source up, if it is neither paused nor stopped. */
    public @Nullable String waitingFor() {
        String kafkaFailure = services.directory().failure();
        return kafkaFailure != null ? kafkaFailure : progress.waitingFor();
    }

    /** Null unless Kafka has said where each partition ends. */
    public @Nullable Long lag() {
        TopicView view = services.directory().view();
        long lag = 0;
        for (TopicPartition partition : view.partitionsOf(definition.subscription())) {
            Long end = view.ends().get(partition);
            Position position = progress.positions().get(partition);
            if (end == null) {
                return null;
            }
            lag += Math.max(0, end - (position == null ? 0 : position.nextOffset()));
        }
        return services.directory().failure() == null ? Long.valueOf(lag) : null;
    }

    /** Whether it has stopped for a fault of Silt's, and not one of its records, its settings or Kafka. */
    public boolean hasCrashed() {
        return switch (stopCause) {
            case null -> false;
            case SiltException coded -> coded.code().category() == ErrorCode.Category.INTERNAL;
            case KafkaException _ -> false;
            default -> true;
        };
    }

    /** Whether it has stopped for a full or failing disk, and so may go on if it is started again. */
    public boolean waitsForDisk() {
        return stopCause instanceof SiltException coded
                && (coded.code() == ErrorCode.DISK_FULL || coded.code() == ErrorCode.STORAGE_FAILURE);
    }

    /** Goes on from what is stored, unless that says to pause. The source must be halted. */
    public void start() {
        List<String> applied = List.of();
        try (Snapshot snapshot = services.database().snapshot()) {
            progress.load(store.positions(snapshot), store.records(snapshot), store.isPaused(snapshot));
            progress.setError(null);
            stopCause = null;
            if (progress.isPaused()) {
                return;
            }
            if (definition.subscription().transactionTopic() != null) {
                applied = AppliedTransactions.read(snapshot, definition.name());
            }
            Handover handover = new Handover();
            Reader reader = new Reader(services, definition, progress, handover, applied);
            Committer committer = new Committer(services, definition, progress, meters, handover);
            threads = new Threads(
                    handover, spawn("reader", reader::run, handover), spawn("committer", committer::run, handover));
        } catch (SiltException e) {
            stopWith(e);
        }
    }

    /** Returns once no commit is under way. */
    public void halt() {
        if (threads != null) {
            threads.handover.close();
            threads.reader.interrupt();
            join(threads.reader);
            join(threads.committer);
            threads = null;
        }
    }

    /** Shows the offsets to lag monitors, if they have moved. A failure only means that it is tried again. */
    public void publishOffsets() {
        TopicView view = services.directory().view();
        Map<TopicPartition, Long> offsets = new HashMap<>();
        progress.positions().forEach((partition, position) -> {
            if (position.topicId().equals(view.topicIds().get(partition))) {
                offsets.put(partition, position.nextOffset());
            }
        });
        if (!offsets.isEmpty() && !offsets.equals(published)) {
            published = offsets;
            var _ = services.directory()
                    .publish(definition.name(), offsets, PUBLISH_TIMEOUT)
                    .whenComplete((_, failure) -> {
                        if (failure != null) {
                            LOG.debug(
                                    "Source {} could not commit its offsets to its consumer group",
                                    definition.name(),
                                    failure);
                            published = Map.of();
                        }
                    });
        }
    }

    @Override
    public void close() {
        halt();
        meters.close();
    }

    private Thread spawn(String role, Loop loop, Handover handover) {
        return Thread.ofPlatform()
                .name("silt-source-" + definition.name() + "-" + role)
                .daemon()
                .start(() -> {
                    try {
                        loop.run();
                    } catch (InterruptedException | RuntimeException | Error e) {
                        // Halting interrupts the reader, which Kafka's client reports in many ways.
                        if (!handover.isClosed()) {
                            handover.close();
                            stopWith(e);
                        }
                    }
                });
    }

    private void stopWith(Throwable cause) {
        stopCause = cause;
        if (cause instanceof SiltException expected) {
            LOG.error("Source {} has stopped: {}", definition.name(), expected.getMessage());
            progress.setError(expected.getMessage());
        } else {
            LOG.error("Source {} has stopped", definition.name(), cause);
            progress.setError(KafkaClients.describe(cause));
        }
    }

    private static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException _) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
