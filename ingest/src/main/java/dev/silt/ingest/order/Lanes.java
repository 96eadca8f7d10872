package dev.silt.ingest.order;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The lanes of a source, by partition and by topic. */
public final class Lanes {
    private final Map<TopicPartition, Lane> byPartition = new LinkedHashMap<>();
    private final Map<String, List<Lane>> byTopic = new LinkedHashMap<>();

    public void add(Lane lane) {
        byPartition.put(lane.partition(), lane);
        byTopic.computeIfAbsent(lane.partition().topic(), _ -> new ArrayList<>())
                .add(lane);
    }

    public @Nullable Lane find(TopicPartition partition) {
        return byPartition.get(partition);
    }

    public Collection<Lane> all() {
        return byPartition.values();
    }

    List<Lane> of(String topic) {
        return byTopic.getOrDefault(topic, List.of());
    }
}
