package dev.silt.ingest.definition;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** Reads the target of {@code ALTER SOURCE … RESET TO}. */
public final class ResetTarget {
    private ResetTarget() {}

    /**
     * Where each partition should go. The target is one start point for all, or a list such as
     * {@code orders:0=12,items=earliest}, in which {@code 0=12} means partition 0 of every topic.
     */
    public static Map<TopicPartition, StartPoint> resolve(String target, Collection<TopicPartition> partitions) {
        Map<TopicPartition, StartPoint> points = new HashMap<>();
        if (!target.contains("=")) {
            StartPoint point = point(target);
            if (point instanceof StartPoint.Offset && partitions.size() != 1) {
                throw OptionValues.invalid("the source reads %d partitions: name each, as in 'topic:0=%s'"
                        .formatted(partitions.size(), target.strip()));
            }
            partitions.forEach(partition -> points.put(partition, point));
            return points;
        }
        for (String entry : target.split(",", -1)) {
            String[] sides = entry.split("=", -1);
            String name = sides[0].strip();
            List<TopicPartition> named = partitions.stream()
                    .filter(partition -> name.equals(partition.topic())
                            || name.equals(partition.topic() + ":" + partition.partition())
                            || name.equals(Integer.toString(partition.partition())))
                    .toList();
            if (sides.length != 2 || named.isEmpty()) {
                throw OptionValues.invalid(
                        "'%s' does not place a partition that the source reads: write 'topic:0=12' or 'topic=earliest'"
                                .formatted(entry));
            }
            named.forEach(partition -> points.put(partition, point(sides[1])));
        }
        return points;
    }

    private static StartPoint point(String text) {
        return text.strip().matches("\\d{1,18}")
                ? new StartPoint.Offset(Long.parseLong(text.strip()))
                : StartPoint.parse(text);
    }
}
