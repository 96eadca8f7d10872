package dev.silt.ingest.run;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.kafka.TopicView;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Waits until sources have made visible all that Kafka held when the wait began. */
public final class LatestWait {
    private static final long RECHECK_NANOS = 200_000_000;
    private static final Duration MAX_QUESTION = Duration.ofSeconds(5);

    private final Duration timeout;
    private final long deadline;

    public LatestWait(Duration timeout) {
        this.timeout = timeout;
        deadline = System.nanoTime() + Math.min(timeout.toSeconds(), 1 << 30) * 1_000_000_000L + timeout.toNanosPart();
    }

    /** Asks until Kafka gives the end of every partition. */
    public TopicView ends(Function<Duration, TopicView> question) throws InterruptedException {
        String obstacle = "Kafka";
        while (deadline - System.nanoTime() > 0) {
            try {
                TopicView view = question.apply(
                        Duration.ofNanos(Math.min(deadline - System.nanoTime(), MAX_QUESTION.toNanos())));
                if (view.ends().size() == view.topicIds().size()) {
                    return view;
                }
                obstacle = "the leader of a partition";
            } catch (SiltException e) {
                obstacle = e.getMessage();
            }
            Thread.sleep(Duration.ofNanos(Math.clamp(deadline - System.nanoTime(), 0, RECHECK_NANOS)));
        }
        throw timedOut("the ends of the topics are unknown: " + obstacle);
    }

    public void await(Source source, TopicView view, BooleanSupplier exists) throws InterruptedException {
        Progress progress = source.progress();
        String name = source.definition().name();
        List<TopicPartition> partitions = view.partitionsOf(source.definition().subscription());
        while (exists.getAsBoolean()) {
            long version = progress.version();
            TopicPartition behind = firstBehind(partitions, progress.positions(), view);
            if (behind == null) {
                return;
            }
            if (progress.error() != null) {
                throw new SiltException(
                        ErrorCode.UNAVAILABLE, "source \"%s\" has stopped: %s".formatted(name, progress.error()));
            }
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                String obstacle =
                        progress.isPaused() ? "ALTER SOURCE … RESUME, since it is paused" : progress.waitingFor();
                throw timedOut("source \"%s\" has not reached offset %d of %s%s"
                        .formatted(
                                name,
                                view.ends().get(behind),
                                behind,
                                obstacle == null ? "" : "; it waits for " + obstacle));
            }
            progress.awaitChange(version, System.nanoTime() + Math.min(left, RECHECK_NANOS));
        }
    }

    private static @Nullable TopicPartition firstBehind(
            List<TopicPartition> partitions, Map<TopicPartition, Position> positions, TopicView view) {
        for (TopicPartition partition : partitions) {
            Position position = positions.get(partition);
            boolean sameTopic = position != null
                    && position.topicId().equals(view.topicIds().get(partition));
            long reached = position != null && sameTopic ? position.nextOffset() : 0;
            if (reached < view.ends().getOrDefault(partition, 0L)) {
                return partition;
            }
        }
        return null;
    }

    private SiltException timedOut(String cause) {
        return new SiltException(ErrorCode.TIMEOUT, "after %d ms, %s".formatted(timeout.toMillis(), cause));
    }
}
