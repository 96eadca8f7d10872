package dev.silt.ingest.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.Feed;
import dev.silt.ingest.FeedFixture;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OtherFormatsTest extends FeedFixture {
    private static final String CANAL_TYPES =
            "'table':'t','pkNames':['id'],'mysqlType':{'id':'int(11) unsigned','qty':'decimal(5,2)'}";

    @Test
    void plainRowsUpdateInPartAndDeleteByFlagOrTombstone() {
        feed.table("id", "id VARCHAR", "a INTEGER !", "b DATE").source("json");
        for (String id : new String[] {"a", "b", "c", "007"}) {
            feed.send("{'id':'%s','a':1,'b':1,'__deleted':'false','__op':'c'}".formatted(id));
        }
        feed.keyed("a", "{'a':2}")
                .send("{'id':'b','a':null,'b':'','__deleted':'true'}")
                .keyed("'c'", null)
                .keyed("007", null);
        assertThat(feed.rows()).containsExactly("a|2|1970-01-02");
        assertThat(feed.reasons()).isEmpty();
    }

    @Test
    void aRowMayHaveColumnsNamedLikeConnectsWrapping() {
        feed.table("", "schema VARCHAR", "payload JSON").source("json").send("{'schema':'public','payload':{'a':1}}");
        feed.send(
                "{'payload':{'schema':'x'},'schema':{'type':'struct','fields':[{'field':'schema','type':'string'}]}}");
        assertThat(feed.rows()).containsExactly("public|{\"a\":1}", "x|null");
    }

    @Test
    void refusesAColumnThatIsGivenTwice() {
        feed.table("id", "id INTEGER").source("json").send("{'id':1,'ID':2}", "{'id':3} {'id':4}", "[{'id':5}]", "");
        assertThat(feed.rows()).isEmpty();
        assertThat(feed.reasons()).hasSize(4).first().asString().contains("twice");
    }

    @Test
    void maxwellMirrorsTablesOfASharedTopic() {
        String key = "{'database':'shop','table':'bins','pk.id':7}";
        feed.source("maxwell").send("{'table':'bins','type':'bootstrap-start','data':{}}");
        feed.keyed(key, "{'table':'bins','type':'bootstrap-insert','data':{'id':7,'qty':2,'tags':['a']}}");
        feed.keyed(key, "{'table':'bins','type':'update','data':{'id':8,'tags':['a']},'old':{'id':7,'qty':2}}");
        feed.send(
                "{'table':'racks','type':'insert','data':{'n':1},'primary_key_columns':['n']}",
                "{'table':'racks','type':'insert','data':{'n':2}}",
                "{'table':'racks','type':'insert','data':{'n':3}}",
                "{'table':'racks','type':'table-alter','sql':'…'}",
                "{'table':'racks','type':'delete','data':{'n':1}}",
                "{'table':'system.dead_letters','type':'insert','data':{'id':1}}");
        feed.keyed("{'table':'racks','pk.n':3}", null);
        assertThat(feed.rows("bins")).containsExactly("8|null|[\"a\"]");
        assertThat(feed.rows("racks")).containsExactly("2");
        assertThat(feed.reasons()).singleElement().asString().contains("cannot feed");
    }

    @Test
    void maxwellCanTakeOneTableAndReadsZeroDatesAsNull() {
        feed.table("id", "id INTEGER", "at TIMESTAMP").source("maxwell", "source_table", "t");
        feed.send(
                "{'table':'t','type':'insert','data':{'id':1,'at':'0000-00-00 00:00:00'}}",
                "{'table':'u','type':'insert','data':{'id':2}}");
        assertThat(feed.rows()).containsExactly("1|null");
        assertThat(feed.reasons()).isEmpty();
    }

    @Test
    void canalAppliesAllRowsOfAMessageOrNone() {
        feed.source("canal")
                .send(
                        canal("INSERT", "[{'id':'1','qty':'1'},{'id':'2','qty':'2'},{'id':'3','qty':'3'}]", null),
                        canal(
                                "UPDATE",
                                "[{'id':'9','qty':'1'},{'id':'2','qty':null}]",
                                "[{'id':'1'},{'id':'2','qty':'2'}]"),
                        canal("INSERT", "[{'id':'4','qty':'4'},{'id':'5','qty':'lots'}]", null),
                        "{'table':'t','type':'ALTER','isDdl':true,'data':null}",
                        canal("DELETE", "[{'id':'3','qty':'3'}]", null));
        assertThat(feed.columns()).containsExactly("id BIGINT !", "qty DECIMAL(5,2)");
        assertThat(feed.rows()).containsExactly("2|null", "9|1.00");
        assertThat(feed.reasons()).singleElement().asString().contains("\"qty\"");
        assertThat(feed.send("{'table':'t','type':'TRUNCATE','isDdl':true}").rows())
                .isEmpty();
    }

    @Test
    void canalSpellsOutLabelsAndBytes() {
        String message = """
                {"table":"t","type":"INSERT","mysqlType":{"e":"enum('a','it''s')","s":"SET('x','y','z')","b":"blob","u":"bigint unsigned"},
                "data":[{"e":"2","s":"5","b":"\\u0000ÿ","u":"18446744073709551615"}]}""";
        feed.source("canal").raw(null, ByteBuffer.wrap(message.getBytes(UTF_8)));
        assertThat(feed.rows()).containsExactly("it's|x,z|AP8=|18446744073709551615");
    }

    /** A record either applies or becomes a dead letter: anything else would stop its source. */
    @ParameterizedTest
    @ValueSource(strings = {"debezium", "json", "maxwell", "canal"})
    void damagedRecordsNeverHarmTheGoodOnes(String format) {
        feed.table("id", "id BIGINT", "qty DECIMAL(5,2)", "at TIMESTAMP", "note VARCHAR")
                .source(format, "unknown_fields", "ignore");
        Random random = new Random(1);
        byte[] damage = "{}[],:\"\\0123456789-.en=/ ".getBytes(UTF_8);
        for (int i = 0; i < 3000; i++) {
            byte[] value = Feed.json(record(format, 1)).array();
            byte[] key = Feed.json("{'id':1}").array();
            byte[] victim = random.nextInt(8) == 0 ? key : value;
            victim[random.nextInt(victim.length)] = damage[random.nextInt(damage.length)];
            feed.raw(
                    ByteBuffer.wrap(key),
                    victim == key ? null : ByteBuffer.wrap(Arrays.copyOf(value, value.length - random.nextInt(9) / 8)));
            feed.send(record(format, 1000 + i));
        }
        assertThat(feed.rows("t", "id", "qty").stream().filter(row -> row.matches("[1-3]\\d{3}\\|1.50")))
                .hasSize(3000);
        assertThat(feed.reasons()).hasSizeGreaterThan(500);
    }

    private static String record(String format, int id) {
        String row = "{'id':%d,'qty':'1.5','at':'2024-01-02 03:04:05','note':'é'}".formatted(id);
        return switch (format) {
            case "debezium" ->
                Feed.withSchema(
                        "{'field':'id','type':'int64'},{'field':'note','type':'string'}", Feed.event("u", row, row));
            case "maxwell" -> "{'type':'update','data':%s,'old':{'note':null}}".formatted(row);
            case "canal" ->
                "{'type':'UPDATE','mysqlType':{'id':'int(11)'},'data':[%s],'old':[{'note':null}]}".formatted(row);
            default -> row;
        };
    }

    private static String canal(String type, String data, String old) {
        return "{'data':%s,%s,'isDdl':false,'old':%s,'type':'%s'}".formatted(data, CANAL_TYPES, old, type);
    }
}
