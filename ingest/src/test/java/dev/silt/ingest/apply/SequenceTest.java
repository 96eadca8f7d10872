package dev.silt.ingest.apply;

import static dev.silt.ingest.Feed.event;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.FeedFixture;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SequenceTest extends FeedFixture {
    @BeforeEach
    void declare() {
        feed.table("id", "id INTEGER", "version INTEGER", "v SMALLINT").source("json", "sequence_column", "version");
    }

    @Test
    void ofEqualValuesTheLaterRecordWins() {
        feed.send(row(1, 5, 1), row(1, 5, 2), row(2, 5, 1)).commit().send(row(2, 5, 2), row(2, 4, 3), "{'id':2,'v':4}");
        assertThat(feed.rows()).containsExactly("1|5|2", "2|5|2");
        assertThat(feed.reasons()).singleElement().asString().contains("sequence_column");
    }

    @Test
    void aDeleteOutlastsARestartAndAWiderKey() {
        feed.send("{'id':1,'version':7,'__deleted':true}", row(2, 7, 1))
                .keyed("2", null)
                .restart();
        feed.changeType("id", "DECIMAL(12,2)");
        feed.changeType("version", "BIGINT");
        assertThat(feed.send(row(1, 6, 1), row(2, 6, 1)).rows()).isEmpty();
        assertThat(feed.send(row(1, 8, 1)).rows()).containsExactly("1.00|8|1");
    }

    @Test
    void aFillerInADeleteIsNoSequenceValue() {
        feed.source("debezium", "sequence_column", "version")
                .send(event("c", null, row(1, 5, 1)), event("c", null, row(2, 5, 1)));
        feed.send(event("d", row(1, 0, 0), null), event("d", row(2, 4, 0), null));
        assertThat(feed.rows()).containsExactly("2|5|1");
    }

    @Test
    void inARetryTheSequenceDecidesAndTheStoredRowWinsATie() {
        feed.send(row(1, 9, 70_000), row(2, 5, 70_000), row(1, 5, 1), row(2, 5, 1))
                .commit()
                .changeType("v", "INTEGER");
        feed.retry();
        assertThat(feed.rows()).containsExactly("1|9|70000", "2|5|1");
    }

    @Test
    void anyOrderOfChangesGivesTheSameTable() {
        Random random = new Random(1);
        List<String> changes = new ArrayList<>();
        Map<Integer, String> model = new TreeMap<>();
        for (int version = 1; version <= 2000; version++) {
            int id = random.nextInt(200);
            if (random.nextInt(3) == 0) {
                changes.add("{'id':%d,'version':%d,'__deleted':'true'}".formatted(id, version));
                model.remove(id);
            } else {
                changes.add(row(id, version, version % 7));
                model.put(id, id + "|" + version + "|" + version % 7);
            }
        }
        Collections.shuffle(changes, random);
        for (String change : changes) {
            feed.send(change);
            if (random.nextInt(50) == 0) {
                feed.commit();
            }
        }
        assertThat(feed.restart().rows()).containsExactlyElementsOf(model.values());
    }

    private static String row(int id, int version, int value) {
        return "{'id':%d,'version':%d,'v':%d}".formatted(id, version, value);
    }
}
