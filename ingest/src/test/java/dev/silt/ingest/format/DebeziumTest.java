package dev.silt.ingest.format;

import static dev.silt.ingest.Feed.event;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.FeedFixture;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DebeziumTest extends FeedFixture {
    private static final String MARKER = "'__debezium_unavailable_value'";

    @Test
    void aRedeliveredDeleteAndInsertLeaveTheRow() {
        feed.table("id", "id INTEGER", "v INTEGER").source("debezium").send(event("r", null, "{'id':1,'v':1}"));
        for (int delivery = 0; delivery < 2; delivery++) {
            feed.send(event("d", "{'id':1}", null)).keyed("{'id':1}", null).send(event("c", null, "{'id':1,'v':2}"));
            assertThat(feed.rows()).containsExactly("1|2");
        }
    }

    @Test
    void comparesWholeCompoundKeysInOneBatch() {
        feed.table("a,b", "a VARCHAR", "b VARCHAR", "v INTEGER").source("debezium");
        feed.send(
                event("c", null, "{'a':'x','b':'yz','v':1}"),
                event("c", null, "{'a':'xy','b':'z','v':2}"),
                event("c", null, "{'a':'x','b':'y','v':3}"),
                event("d", "{'a':'x','b':'yz'}", null),
                event("d", "{'a':'x','b':'y'}", null),
                event("c", null, "{'a':'x','b':'y','v':4}"));
        assertThat(feed.rows()).containsExactly("x|y|4", "xy|z|2");
    }

    @Test
    void anUpdateOfTheKeyLeavesOneRow() {
        feed.table("id", "id INTEGER", "v VARCHAR").source("debezium");
        feed.send(
                event("c", null, "{'id':12,'v':'long'}"),
                event("u", "{'id':12,'v':'long'}", "{'id':1,'v':" + MARKER + "}"),
                event("c", null, "{'id':5,'v':'a'}"),
                event("u", "{'v':'a','id':5}", "{'v':'b','id':5}"));
        assertThat(feed.rows()).containsExactly("1|long", "5|b");
    }

    @Test
    void aDeleteReadsOnlyItsKeyFromBeforeOrElseFromTheRecordKey() {
        feed.table("id", "id INTEGER", "day DATE !", "v INTEGER !").source("debezium");
        for (int id = 1; id <= 5; id++) {
            feed.send(event("c", null, "{'id':%d,'day':1,'v':1}".formatted(id)));
        }
        feed.send(event("d", "{'id':1,'day':'','v':null}", null));
        feed.keyed("{'id':2}", event("d", null, null)).keyed("{'id':3}", null);
        feed.keyed("{'schema':{'type':'int32'},'payload':4}", "{'schema':null,'payload':null}");
        assertThat(feed.rows("t", "id")).containsExactly("5");
        assertThat(feed.reasons()).isEmpty();
    }

    @Test
    void anExplicitNullIsNullAndAnAbsentFieldKeepsOrDefaults() {
        feed.table("id", "id INTEGER", "v INTEGER =3").source("debezium");
        feed.send(
                event("c", null, "{'id':1,'v':null}"),
                event("c", null, "{'id':2}"),
                event("c", null, "{'id':3,'v':9}"));
        feed.commit().send(event("u", null, "{'id':3}"));
        assertThat(feed.rows()).containsExactly("1|null", "2|3", "3|9");
    }

    @Test
    void aTableWithoutAKeyKeepsEveryInsertAndRefusesTheRest() {
        feed.table("", "v INTEGER").source("debezium");
        feed.send(
                event("c", null, "{'v':1}"),
                event("c", null, "{'v':1}"),
                event("u", "{'v':1}", "{'v':2}"),
                event("d", "{'v':1}", null));
        assertThat(feed.rows()).containsExactly("1", "1");
        assertThat(feed.reasons()).hasSize(2).allMatch(reason -> reason.contains("no primary key"));
    }

    @Test
    void truncatesInOrderAndPassesOverNotices() {
        feed.table("id", "id INTEGER").source("debezium");
        feed.send(event("c", null, "{'id':1}"), event("t", null, null), event("c", null, "{'id':2}"));
        feed.send(
                "{'op':'m','message':{}}",
                "{'ts_ms':5}",
                "{'source':{},'ddl':'ALTER'}",
                "{'id':3}",
                "{}",
                event("x", null, "{'id':4}"));
        assertThat(feed.rows()).containsExactly("2");
        assertThat(feed.rows("system.dead_letters", "kafka_offset")).containsExactly("6", "7", "8");
        assertThat(feed.reasons().getFirst()).contains("format = 'json'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            VARCHAR; 'x'; '__debezium_unavailable_value'; x
            JSON; '[1]'; '__debezium_unavailable_value'; [1]
            VARBINARY; 'AQ=='; 'X19kZWJleml1bV91bmF2YWlsYWJsZV92YWx1ZQ=='; AQ==
            JSON; [1]; ['__debezium_unavailable_value']; [1]
            JSON; [1]; [95, 95,100,101,98,101,122,105,117,109,95,117,110,97,118,97,105,108,97,98,108,101,95,118,97,108,117,101]; [1]
            JSON; [1]; ['b68a35a7-17ad-35b3-af2a-ae46edb4545a']; [1]
            JSON; [1]; {'__debezium_unavailable_value':'__debezium_unavailable_value'}; [1]
            VARCHAR; 'x'; '__debezium_unavailable_value!'; __debezium_unavailable_value!
            """)
    void aMarkerKeepsTheStoredValue(String type, String stored, String marker, String expected) {
        feed.table("id", "id INTEGER", "v " + type).source("debezium");
        feed.send(event("c", null, "{'id':1,'v':" + stored + "}")).commit();
        feed.send(event("u", null, "{'id':1,'v':" + marker + "}"));
        assertThat(feed.rows("t", "v")).containsExactly(expected);
    }

    @Test
    void aMarkerForAMissingRowIsNoSilentNull() {
        feed.table("id", "id INTEGER", "notes VARCHAR")
                .source("debezium")
                .send(event("u", null, "{'id':1,'notes':" + MARKER + "}"));
        assertThat(feed.rows()).isEmpty();
        assertThat(feed.reasons()).singleElement().asString().contains("\"notes\"");
    }

    @Test
    void aLargeValueFollowsItsKeyThroughARestartAndARedelivery() {
        feed.table("id", "id INTEGER", "notes VARCHAR")
                .source("debezium")
                .send(event("c", null, "{'id':1,'notes':'first'}"));
        for (int delivery = 0; delivery < 2; delivery++) {
            beginMove(1, 2);
            feed.restart();
            endMove(1, 2);
            feed.send(event("c", null, "{'id':1,'notes':'second'}"));
            assertThat(feed.rows()).containsExactly("1|second", "2|first");
        }
        assertThat(feed.rows("system.$moved_values")).isEmpty();
    }

    @Test
    void followsAModelThroughRandomChangesBatchesAndRestarts() {
        feed.table("id", "id INTEGER", "n INTEGER", "notes VARCHAR").source("debezium");
        Random random = new Random(1);
        Map<Integer, List<Object>> model = new TreeMap<>();
        for (int step = 0; step < 2000; step++) {
            int id = random.nextInt(20);
            int other = random.nextInt(20);
            int choice = model.containsKey(id) ? random.nextInt(4) : 0;
            if (choice == 0) {
                feed.send(event(
                        model.containsKey(id) ? "u" : "c",
                        null,
                        "{'id':%d,'n':%d,'notes':'v%d'}".formatted(id, step, step)));
                model.put(id, List.of(step, "v" + step));
            } else if (choice == 1) {
                feed.send(event("u", null, "{'notes':%s,'id':%d,'n':%d}".formatted(MARKER, id, step)));
                model.put(id, List.of(step, model.get(id).get(1)));
            } else if (choice == 2 || model.containsKey(other)) {
                feed.send(event("d", "{'id':%d}".formatted(id), null));
                model.remove(id);
            } else {
                beginMove(id, other);
                endMove(id, other);
                model.put(other, List.of("null", model.remove(id).get(1)));
            }
            if (random.nextInt(25) == 0) {
                assertThat((random.nextInt(10) == 0 ? feed.restart() : feed).rows())
                        .isEqualTo(model.entrySet().stream()
                                .map(row -> row.getKey() + "|" + row.getValue().get(0) + "|"
                                        + row.getValue().get(1))
                                .toList());
            }
        }
        assertThat(feed.reasons()).isEmpty();
    }

    private void beginMove(int from, int to) {
        String key = "{'id':%d}".formatted(from);
        feed.keyed(key, event("d", key, null), "__debezium.newkey", "{'id': %d}".formatted(to))
                .keyed(key, null);
    }

    private void endMove(int from, int to) {
        String row = "{'id':%d,'notes':%s}".formatted(to, MARKER);
        feed.keyed("{'id':%d}".formatted(to), event("c", null, row), "__debezium.oldkey", "{'id':%d}".formatted(from));
    }
}
