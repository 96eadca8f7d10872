package dev.silt.ingest;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.schema.Names;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.ingest.definition.Subscription;
import dev.silt.ingest.kafka.TopicView;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The part of a topic that a source reads, from which a client can tell whether several nodes add up to the whole.
 *
 * @param share null for all partitions
 * @param partitionCount 0 for a topic that has not been seen yet; null for one that was read, but which Kafka has not
 *     described since this node started
 * @param firstPartitionCount what the topic had when a source with a share first saw it. Kafka places keys by the
 *     count, so under another one a key's new rows go to another node than its old ones
 */
public record TopicShare(
        String topic,
        @Nullable BitSet share,
        @Nullable Integer partitionCount,
        @Nullable Integer firstPartitionCount) {

    /** Maxwell's and Canal's events can name any table, so their topics count for each table that has no other. */
    static List<TopicShare> feeding(String table, ReadView view, TopicView kafka) {
        List<TopicShare> named = new ArrayList<>();
        List<TopicShare> possible = new ArrayList<>();
        Map<String, Integer> counts = partitionCounts(kafka);
        for (SourceDefinition source : SourceStore.definitions(view)) {
            SourceStore store = new SourceStore(source.name());
            Subscription subscription = source.subscription();
            Set<String> read = new HashSet<>();
            store.positions(view).keySet().forEach(partition -> read.add(partition.topic()));
            Set<String> topics = new TreeSet<>(read);
            topics.addAll(counts.keySet());
            if (!subscription.isPattern()) {
                topics.add(subscription.topics());
            }
            topics.removeIf(topic -> !subscription.carriesRows(topic));

            boolean eventsNameTables =
                    source.table() == null && source.decoding().format().isMysqlLog();
            String onlyTable = source.decoding().sourceTable();
            for (String topic : topics) {
                Integer first = store.firstPartitionCount(view, topic);
                Integer count = counts.get(topic);
                if (count == null && first == null && !read.contains(topic)) {
                    count = 0;
                }
                TopicShare share = new TopicShare(topic, subscription.share(), count, first);
                if (eventsNameTables && onlyTable == null) {
                    possible.add(share);
                } else if (Names.match(
                        table, eventsNameTables && onlyTable != null ? onlyTable : source.tableFor(topic))) {
                    named.add(share);
                }
            }
        }
        return named.isEmpty() ? possible : named;
    }

    /** Stores the partition count of each topic that a source with a share sees for the first time. */
    static void noteNewTopics(Database database, SourceDefinition source, TopicView kafka) {
        if (source.subscription().share() == null) {
            return;
        }
        SourceStore store = new SourceStore(source.name());
        Map<String, Uuid> unseen = new HashMap<>();
        kafka.topicIds().forEach((partition, id) -> unseen.put(partition.topic(), id));
        try (Snapshot snapshot = database.snapshot()) {
            unseen.entrySet()
                    .removeIf(topic -> !source.subscription().carriesRows(topic.getKey())
                            || store.hasSeen(snapshot, topic.getKey(), topic.getValue()));
        }
        if (!unseen.isEmpty()) {
            Map<String, Integer> counts = partitionCounts(kafka);
            database.write(transaction -> {
                if (store.isDefined(transaction)) {
                    unseen.forEach((topic, id) -> store.setSeen(transaction, topic, id, counts.getOrDefault(topic, 0)));
                }
            });
        }
    }

    private static Map<String, Integer> partitionCounts(TopicView kafka) {
        Map<String, Integer> counts = new HashMap<>();
        kafka.topicIds().keySet().forEach(partition -> counts.merge(partition.topic(), 1, Integer::sum));
        return counts;
    }
}
