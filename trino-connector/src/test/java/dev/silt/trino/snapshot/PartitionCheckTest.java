package dev.silt.trino.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.silt.trino.client.TableDescription;
import dev.silt.trino.client.TableDescription.Feed;
import dev.silt.trino.client.TableDescription.Range;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The states that real shards pass through only briefly, or while Kafka is down. */
class PartitionCheckTest {
    /** A shard is its share, the partition count that it knows, and the count that it first saw; ? is null. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | 0-1 4 4 | 2-3 ? 4 |
            true  | 0-1 ? 4 | 2-3 ? 4 | no shard knows how many partitions
            true  | 0-1 ? 4 | 2-3 0 ? | no shard knows how many partitions
            true  | 0-1 0 ? | 2-3 0 ? |
            true  | 0-1 1 1 | 2-3 1 1 |
            true  | ? ? ?   |         |
            true  | ? 0 ?   | ? 0 ?   | partition 0 of topic rows is on both
            true  | ? ? ?   | 2-3 ? 4 | partition 2 of topic rows is on both
            true  | 0-1 4 4 |         | holds the partitions [2, 3]
            true  | 0-1 6 4 | 2-3 4 4 | has grown from 4 to 6
            true  | 0-1 4 1 | 2-3 4 1 | has grown from 1 to 4
            true  | 0-9 6 4 |         |
            false | 0-1 6 4 | 2-9 4 4 |
            false | 0-1 6 4 | 2-3 4 4 | holds the partitions [4, 5]
            """)
    void judges(boolean keyed, String first, String second, String error) {
        List<ShardShare> shards = List.of(shard("first", keyed, first), shard("second", keyed, second));
        Throwable thrown = catchThrowable(() -> PartitionCheck.run("t", shards, false));
        if (error == null) {
            assertThat(thrown).isNull();
        } else {
            assertThat(thrown).hasMessageContaining(error);
        }
    }

    private static ShardShare shard(String name, boolean keyed, String feed) {
        List<Feed> feeds = feed == null ? List.of() : List.of(feed(feed.split(" ", -1)));
        return new ShardShare(
                URI.create(name),
                "lease",
                new TableDescription("t", 0, 1, keyed ? List.of("id") : List.of(), List.of(), feeds));
    }

    private static Feed feed(String[] words) {
        String[] ends = words[0].split("-", -1);
        List<Range> share = ends.length == 1 ? null : List.of(new Range(number(ends[0]), number(ends[1])));
        return new Feed("rows", number(words[1]), number(words[2]), share);
    }

    private static Integer number(String word) {
        return word.equals("?") ? null : Integer.valueOf(word);
    }
}
