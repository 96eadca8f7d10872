package dev.silt.ingest.apply;

import static dev.silt.ingest.Feed.event;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.FeedFixture;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class DeadLettersTest extends FeedFixture {
    private static final long TOO_BIG = 3_000_000_000L;

    @Test
    void keepsTheRawBytesAndTheGoodRecordsAround() {
        feed.table("id", "id INTEGER", "qty INTEGER !").source("json").send("{'id':1,'qty':1}");
        feed.raw(ByteBuffer.wrap(new byte[] {1}), ByteBuffer.wrap(new byte[] {0, -1, -128}))
                .send("{'id':2}", "{'qty':1}", "{'id':3,'qty':3}");
        assertThat(feed.restart().rows()).containsExactly("1|1", "3|3");
        assertThat(feed.rows("system.dead_letters", "topic", "kafka_offset", "raw_key", "raw_value"))
                .hasSize(3)
                .startsWith("db.t|1|AQ==|AP+A");
        assertThat(feed.reasons().get(1)).contains("\"qty\"", "NOT NULL");
        assertThat(feed.reasons().get(2)).contains("\"id\"", "primary key");
        assertThat(feed.retry()).isZero();
        assertThat(feed.reasons()).hasSize(3);
    }

    @Test
    void aRetryNeverOverwritesANewerChange() {
        feed.table("id", "id INTEGER", "qty INTEGER", "note VARCHAR").source("json");
        for (int id = 1; id <= 4; id++) {
            feed.send("{'id':%d,'qty':%d,'note':'old'}".formatted(id, TOO_BIG));
        }
        feed.send("{'id':1,'qty':1,'note':'new'}").restart().keyed("2", null).send("{'id':3,'note':'new'}");
        assertThat(states()).containsExactly("superseded", "superseded", "overtaken", "open");
        feed.changeType("qty", "BIGINT");
        assertThat(feed.retry()).isEqualTo(3);
        assertThat(feed.rows()).containsExactly("1|1|new", "3|null|new", "4|3000000000|old");
        assertThat(states()).containsExactly("overtaken");
    }

    @Test
    void guardsLettersWhoseTableCameLater() {
        feed.source("debezium", "decimal_encoding", "base64");
        feed.keyed("{'id':1}", event("c", null, "{'id':1,'total':'B88='}"))
                .keyed("{'id':2}", event("c", null, "{'id':2,'total':'B88='}"));
        assertThat(feed.reasons())
                .hasSize(2)
                .allMatch(reason -> reason.contains("CREATE TABLE \"t\" (\"id\" BIGINT, \"total\" …"));
        feed.table("id", "id INTEGER", "total DECIMAL(6,2)").send(event("d", "{'id':1}", null));
        assertThat(feed.retry()).isEqualTo(2);
        assertThat(feed.rows()).containsExactly("2|19.99");
    }

    @Test
    void aTruncateSupersedesEarlierLetters() {
        feed.table("id", "id INTEGER", "qty INTEGER").source("debezium");
        feed.send(
                event("c", null, "{'id':1,'qty':'x'}"), event("t", null, null), event("c", null, "{'id':2,'qty':'x'}"));
        assertThat(states()).containsExactly("superseded", "open");
    }

    @Test
    void afterTheCureARetryGivesWhatAFaultlessRunWould() {
        feed.table("id", "id INTEGER", "qty INTEGER").source("json");
        Random random = new Random(1);
        Map<Integer, Long> model = new TreeMap<>();
        for (int step = 0; step < 3000; step++) {
            int id = random.nextInt(400);
            if (random.nextInt(5) == 0) {
                feed.keyed("{'id':%d}".formatted(id), null);
                model.remove(id);
            } else {
                model.put(id, step + (random.nextBoolean() ? TOO_BIG : 0));
                feed.send("{'id':%d,'qty':%d}".formatted(id, model.get(id)));
            }
            switch (random.nextInt(300)) {
                case 0 -> feed.restart();
                case 1 -> feed.retry();
                case 2, 3, 4, 5 -> feed.commit();
                default -> {}
            }
        }
        feed.commit().changeType("qty", "BIGINT");
        assertThat(feed.retry()).isPositive();
        assertThat(feed.rows())
                .isEqualTo(model.entrySet().stream()
                        .map(row -> row.getKey() + "|" + row.getValue())
                        .toList());
        assertThat(feed.reasons()).isEmpty();
    }

    private List<String> states() {
        return feed.rows("system.dead_letters", "state");
    }
}
