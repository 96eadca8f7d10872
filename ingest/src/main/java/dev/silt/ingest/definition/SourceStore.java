package dev.silt.ingest.definition;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Names;
import dev.silt.ingest.json.JsonTrees;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** One source's properties in the database. They change in the same commit as its rows, which is exactly-once. */
public final class SourceStore {
    private static final String DEFINITIONS = "sources";
    private static final String PAUSED = "paused";
    private static final String RECORDS = "records";
    private static final String SEEN = "seen:";

    private final String key;
    private final String state;
    private final String offsets;

    public SourceStore(String source) {
        key = Names.fold(source);
        state = "source-state/" + key;
        offsets = "source-offsets/" + key;
    }

    public static List<SourceDefinition> definitions(ReadView view) {
        return view.properties(DEFINITIONS).values().stream()
                .map(SourceStore::parseDefinition)
                .toList();
    }

    public void define(Transaction transaction, SourceDefinition definition) {
        Map<String, Object> stored = new TreeMap<>(Map.of("name", definition.name(), "options", definition.options()));
        if (definition.table() != null) {
            stored.put("table", definition.table());
        }
        transaction.putProperty(DEFINITIONS, key, JsonTrees.write(stored));
    }

    public void remove(Transaction transaction) {
        transaction.removeProperty(DEFINITIONS, key);
        for (String namespace : List.of(state, offsets)) {
            for (String name : List.copyOf(transaction.properties(namespace).keySet())) {
                transaction.removeProperty(namespace, name);
            }
        }
    }

    public boolean isDefined(ReadView view) {
        return view.properties(DEFINITIONS).containsKey(key);
    }

    public boolean hasSeen(ReadView view, String topic, Uuid topicId) {
        return view.properties(state).getOrDefault(SEEN + topic, "").startsWith(topicId + ":");
    }

    public void setSeen(Transaction transaction, String topic, Uuid topicId, int partitionCount) {
        transaction.putProperty(state, SEEN + topic, topicId + ":" + partitionCount);
    }

    public @Nullable Integer firstPartitionCount(ReadView view, String topic) {
        String seen = view.properties(state).get(SEEN + topic);
        return seen == null ? null : Integer.valueOf(seen.split(":", 2)[1]);
    }

    public boolean isPaused(ReadView view) {
        return Boolean.parseBoolean(view.properties(state).get(PAUSED));
    }

    public void setPaused(Transaction transaction, boolean paused) {
        transaction.putProperty(state, PAUSED, Boolean.toString(paused));
    }

    /** How many records the source has committed, which also numbers the next one. */
    public long records(ReadView view) {
        return Long.parseLong(view.properties(state).getOrDefault(RECORDS, "0"));
    }

    public void setRecords(Transaction transaction, long records) {
        transaction.putProperty(state, RECORDS, Long.toString(records));
    }

    public Map<TopicPartition, Position> positions(ReadView view) {
        Map<TopicPartition, Position> positions = new HashMap<>();
        view.properties(offsets).forEach((partition, position) -> {
            String[] place = partition.split(":", 2);
            String[] progress = position.split(":", 2);
            positions.put(
                    new TopicPartition(place[0], Integer.parseInt(place[1])),
                    new Position(Uuid.fromString(progress[0]), Long.parseLong(progress[1])));
        });
        return positions;
    }

    public void setPositions(Transaction transaction, Map<TopicPartition, Position> positions) {
        positions.forEach((partition, position) ->
                transaction.putProperty(offsets, name(partition), position.topicId() + ":" + position.nextOffset()));
    }

    public void removePosition(Transaction transaction, TopicPartition partition) {
        transaction.removeProperty(offsets, name(partition));
    }

    private static String name(TopicPartition partition) {
        return partition.topic() + ":" + partition.partition();
    }

    private static SourceDefinition parseDefinition(String json) {
        JsonNode stored = JsonTrees.parse(json.getBytes(UTF_8));
        Map<String, String> options = new HashMap<>();
        stored.path("options")
                .properties()
                .forEach(
                        option -> options.put(option.getKey(), option.getValue().asText()));
        return SourceDefinition.parse(
                stored.path("name").asText(), stored.path("table").textValue(), options);
    }
}
