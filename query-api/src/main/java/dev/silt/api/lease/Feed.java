package dev.silt.api.lease;

import dev.silt.engine.database.ReadView;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A topic from which a source fills a table.
 *
 * @param share the partitions that the source was told to read; null for all
 * @param partitionCount null if Kafka has not described the topic since this node started
 * @param firstPartitionCount what the topic had when a source with a share first saw it; otherwise null
 */
public record Feed(
        String topic,
        @Nullable BitSet share,
        @Nullable Integer partitionCount,
        @Nullable Integer firstPartitionCount) {

    /** Knows the sources, which this module does not. */
    public interface Finder {
        List<Feed> feeds(ReadView view, String table);
    }
}
