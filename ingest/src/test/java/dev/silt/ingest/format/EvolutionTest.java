package dev.silt.ingest.format;

import static dev.silt.ingest.Feed.event;
import static dev.silt.ingest.Feed.withSchema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.FeedFixture;
import org.junit.jupiter.api.Test;

class EvolutionTest extends FeedFixture {
    private static final String ID = "{'field':'id','type':'int32','optional':false}";

    @Test
    void addsColumnsAndNeverNarrowsForOldShapes() {
        String wider = ID
                + ",{'field':'coupon','type':'string','default':'x'},{'field':'channel','type':'string','optional':false,'default':'web'}";
        feed.source("debezium");
        send(ID, "{'id':1}");
        send(ID, "{'id':2}");
        send(wider, "{'id':2,'coupon':'W','channel':'store'}");
        assertThat(feed.columns()).containsExactly("id INTEGER !", "coupon VARCHAR", "channel VARCHAR !");
        send(ID, "{'id':3}");
        send(ID, "{'id':2}");
        assertThat(feed.restart().rows()).containsExactly("1|null|web", "2|W|store", "3|null|web");
    }

    @Test
    void keepsADroppedColumnAndMakesItNullable() {
        feed.source("debezium");
        send(ID + ",{'field':'v','type':'int32','optional':false}", "{'id':1,'v':7}");
        send(ID, "{'id':2}");
        assertThat(feed.columns()).containsExactly("id INTEGER !", "v INTEGER");
        assertThat(feed.rows()).containsExactly("1|7", "2|null");
    }

    @Test
    void widensTypesKeysToo() {
        String narrow = ID
                + ",{'field':'n','type':'int16'},{'field':'f','type':'float'},{'field':'d','type':'int32','name':'io.debezium.time.Date'}";
        String wide = """
                {'field':'id','type':'int64','optional':false},
                {'field':'n','type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2','connect.decimal.precision':'22'}},
                {'field':'f','type':'double'},{'field':'d','type':'int64','name':'io.debezium.time.Timestamp'}""";
        feed.source("debezium");
        send(narrow, "{'id':1,'n':5,'f':0.5,'d':1}");
        send(wide, "{'id':5000000000,'n':'B88=','f':0.1,'d':1000}");
        send(narrow, "{'id':2,'n':6,'f':null,'d':2}");
        assertThat(feed.columns()).containsExactly("id BIGINT !", "n DECIMAL(22,2)", "f DOUBLE", "d TIMESTAMP");
        assertThat(feed.restart().rows())
                .containsExactly(
                        "1|5.00|0.5|1970-01-02T00:00:00",
                        "2|6.00|null|1970-01-03T00:00:00",
                        "5000000000|19.99|0.1|1970-01-01T00:00:01");
    }

    @Test
    void anIncompatibleChangeNamesTheColumnAndItsCureWorks() {
        feed.source("debezium");
        send(ID + ",{'field':'code','type':'int32'}", "{'id':1,'code':7}");
        send(ID + ",{'field':'code','type':'string'}", "{'id':2,'code':'007'}");
        assertThat(feed.reasons())
                .singleElement()
                .asString()
                .contains("\"code\"", "TYPE VARCHAR", "RETRY DEAD LETTERS");
        feed.changeType("code", "VARCHAR");
        assertThat(feed.retry()).isOne();
        assertThat(feed.rows()).containsExactly("1|7", "2|007");
    }

    @Test
    void anUnconstrainedNumberWithTooManyDigitsCanBeKeptAsText() {
        feed.source("debezium");
        send(
                ID + ",{'field':'v','type':'struct','name':'io.debezium.data.VariableScaleDecimal'}",
                "{'id':1,'v':{'scale':20,'value':'AQ=='}}");
        assertThat(feed.reasons()).singleElement().asString().contains("\"v\"", "DOUBLE or VARCHAR");
        feed.changeType("v", "VARCHAR");
        feed.retry();
        assertThat(feed.rows()).containsExactly("1|0.00000000000000000001");
    }

    @Test
    void refusesAKeyThatHasGrown() {
        feed.source("debezium");
        send(ID, "{'id':1}");
        feed.keyed(
                "{'id':1,'line':2}",
                withSchema(ID + ",{'field':'line','type':'int32'}", event("c", null, "{'id':1,'line':2}")));
        assertThat(feed.reasons()).singleElement().asString().contains("(id, line)");
    }

    @Test
    void decodesAgainIfTheTableWasAlteredMeanwhile() {
        feed.table("id", "id INTEGER", "v INTEGER").source("json").send("{'id':1,'v':5}", "{'id':2,'v':'x'}");
        feed.commit(() -> feed.changeType("v", "VARCHAR"));
        assertThat(feed.rows()).containsExactly("1|5", "2|x");
    }

    @Test
    void infersWhatIsCertainAndSaysWhatToDeclare() {
        feed.source("debezium").keyed("{'id':1}", event("c", null, "{'id':1,'ok':true,'name':'Ann Lee','later':null}"));
        feed.send(event("c", null, "{'id':2,'later':0.5}"), event("c", null, "{'id':3,'total':'B88='}"));
        assertThat(feed.columns()).containsExactly("id BIGINT !", "ok BOOLEAN", "name VARCHAR", "later DOUBLE");
        assertThat(feed.reasons()).singleElement().asString().contains("ALTER TABLE \"t\" ADD COLUMN \"total\"");
    }

    @Test
    void leavesOutUnknownFieldsIfTold() {
        feed.table("id", "id INTEGER").source("debezium", "unknown_fields", "ignore");
        send(ID + ",{'field':'secret','type':'string'}", "{'id':1,'secret':'x'}");
        assertThat(feed.rows()).containsExactly("1");
    }

    private void send(String fields, String row) {
        feed.keyed("{'id':0}", withSchema(fields, event("c", null, row)));
    }
}
