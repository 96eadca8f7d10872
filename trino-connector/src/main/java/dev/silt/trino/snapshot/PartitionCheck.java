package dev.silt.trino.snapshot;

import static dev.silt.trino.config.SiltError.SILT_PARTITION_MISMATCH;

import dev.silt.trino.client.TableDescription.Feed;
import io.trino.spi.TrinoException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Requires that each partition of each topic that feeds a table is on exactly one of the nodes that are read. */
final class PartitionCheck {
    private record Reader(URI node, Feed feed) {}

    private final String table;
    private final boolean replicated;
    private final boolean keyed;

    private PartitionCheck(String table, boolean replicated, boolean keyed) {
        this.table = table;
        this.replicated = replicated;
        this.keyed = keyed;
    }

    static void run(String table, List<ShardShare> holdings, boolean replicated) {
        Map<String, List<Reader>> topics = new TreeMap<>();
        for (ShardShare holding : holdings) {
            for (Feed feed : holding.table().feeds()) {
                topics.computeIfAbsent(feed.topic(), _ -> new ArrayList<>()).add(new Reader(holding.node(), feed));
            }
        }
        boolean keyed = !holdings.getFirst().table().primaryKey().isEmpty();
        topics.forEach(new PartitionCheck(table, replicated, keyed)::check);
    }

    private void check(String topic, List<Reader> readers) {
        int count = partitionCount(topic, readers);
        Set<URI> holders = new HashSet<>();
        List<Integer> missing = new ArrayList<>();
        for (int partition = 0; partition < count; partition++) {
            List<URI> nodes = nodesWith(partition, readers);
            if (nodes.size() > 1) {
                throw mismatch(("partition %d of topic %s is on both %s and %s, so its rows would count twice: give "
                                + "each shard its own partitions, or list the table in silt.replicated-tables")
                        .formatted(partition, topic, nodes.get(0), nodes.get(1)));
            } else if (nodes.isEmpty()) {
                missing.add(partition);
            }
            holders.addAll(nodes);
        }
        for (Reader reader : readers) {
            Integer first = reader.feed().firstPartitionCount();
            if (keyed && first != null && first < count && (holders.size() > 1 || !missing.isEmpty())) {
                throw mismatch(("topic %s has grown from %d to %d partitions, which moves keys between shards and "
                                + "leaves their old rows behind: reshard from a new topic")
                        .formatted(topic, first, count));
            }
        }
        if (!missing.isEmpty()) {
            throw mismatch(
                    replicated
                            ? "it is listed in silt.replicated-tables, but %s lacks the partitions %s of topic %s"
                                    .formatted(readers.getFirst().node(), missing, topic)
                            : "no shard in silt.shards holds the partitions %s of topic %s".formatted(missing, topic));
        }
    }

    /** The greatest count, since nodes learn of new partitions at different moments. */
    private int partitionCount(String topic, List<Reader> readers) {
        List<Integer> known = readers.stream()
                .map(reader -> reader.feed().partitionCount())
                .filter(Objects::nonNull)
                .toList();
        int count = known.stream().max(Integer::compare).orElse(0);
        if (count > 0) {
            return count;
        }
        if (readers.stream().anyMatch(reader -> reader.feed().partitions() == null)) {
            // A reader of all partitions leaves no gap, and overlaps any other that has rows.
            return readers.stream()
                    .map(reader -> reader.feed().partitions())
                    .mapToInt(share -> share == null ? 1 : share.getFirst().first() + 1)
                    .max()
                    .orElseThrow();
        }
        if (known.size() < readers.size()) {
            throw mismatch("no shard knows how many partitions topic %s has: Kafka is down, or the topic was deleted"
                    .formatted(topic));
        }
        return 0;
    }

    private static List<URI> nodesWith(int partition, List<Reader> readers) {
        return readers.stream()
                .filter(reader -> reader.feed().includes(partition))
                .map(Reader::node)
                .distinct()
                .toList();
    }

    private TrinoException mismatch(String cause) {
        return new TrinoException(SILT_PARTITION_MISMATCH, "table \"%s\" cannot be read: %s".formatted(table, cause));
    }
}
