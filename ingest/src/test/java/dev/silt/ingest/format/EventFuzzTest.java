package dev.silt.ingest.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.junit.Lifecycle;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import dev.silt.ingest.Feed;
import dev.silt.ingest.FeedFixture;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.provider.MethodSource;

/** Each line of an input is a record, as {@code value} or {@code key TAB value}. See {@link Feed#tryOut}. */
class EventFuzzTest extends FeedFixture {
    private static final String ROW = "{'id':1,'s':'é','n':'B88=','f':1e3,'d':19000,'at':'2024-01-02T03:04:05.6Z',"
            + "'local':1700000000000,'clock':'10:00','b':true,'raw':'AP8=','j':{'a':[1,null]},"
            + "'u':'123e4567-e89b-12d3-a456-426614174000'}";

    @BeforeEach
    void declareTable() {
        feed.table(
                "id",
                "id INTEGER",
                "s VARCHAR",
                "n DECIMAL(20,2)",
                "f REAL",
                "d DATE",
                "at TIMESTAMPTZ",
                "local TIMESTAMP(3)",
                "clock TIME",
                "b BOOLEAN",
                "raw VARBINARY",
                "j JSON",
                "u UUID");
    }

    static Stream<byte[]> debezium() {
        String fields = """
                {'field':'id','type':'int64'},{'field':'n','type':'bytes','optional':true,\
                'name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2','connect.decimal.precision':'6'}},\
                {'field':'v','type':'struct','name':'io.debezium.data.VariableScaleDecimal','optional':true},\
                {'field':'x','type':'int64','name':'io.debezium.time.MicroTimestamp','default':0},\
                {'field':'y','type':'array','items':{'type':'int32','name':'io.debezium.time.Date'}}""";
        String typed = "{'id':2,'n':'B88=','v':{'scale':1,'value':'AQ=='},'x':5,'y':[1]}";
        return seeds(
                "{'id':1}\t" + Feed.event("c", "null", ROW),
                "{'id':2}\t" + Feed.withSchema(fields, Feed.event("r", "null", typed)) + "\n{'id':2}\t",
                Feed.event("u", "{'id':1}", "{'id':3,'s':'__debezium_unavailable_value'}") + "\n"
                        + Feed.event("d", "{'id':3}", "null") + "\n" + Feed.event("t", "null", "null"));
    }

    static Stream<byte[]> maxwell() {
        return seeds(
                "{'table':'t','pk.id':1}\t{'table':'t','type':'insert','data':" + ROW + "}",
                "{'table':'m','type':'update','data':{'k':8,'a':[1]},'old':{'k':7},'primary_key_columns':['k']}\n"
                        + "{'table':'m','type':'delete','data':{'k':8}}\n{'table':'m','pk.k':3}\t");
    }

    static Stream<byte[]> canal() {
        return seeds(
                "{'table':'t','type':'INSERT','pkNames':['id'],'data':[" + ROW + "]}",
                "{'table':'m','type':'UPDATE','pkNames':['k'],'mysqlType':{'k':'bigint(20) unsigned','q':'decimal(5,2)',"
                        + "'w':'datetime(3)','e':'enum(\\u0027a\\u0027)','z':'bit(3)'},"
                        + "'data':[{'k':'2','q':'1.5','w':'2024-01-02 03:04:05','e':'1','z':'5'}],'old':[{'k':'1'}]}\n"
                        + "{'table':'m','type':'TRUNCATE','isDdl':true}");
    }

    static Stream<byte[]> json() {
        return seeds(
                ROW + "\n{'id':1,'__deleted':true}",
                "7\t{'more':1.5,'s':[1]}\n{'id':7}\t{'more':'x'}\n7\t",
                "{'schema':{'type':'struct','fields':[{'field':'id','type':'int16'}]},'payload':{'id':1}}");
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m", lifecycle = Lifecycle.PER_TEST)
    void debezium(byte @NotNull [] input) {
        tryOut("debezium", input);
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m", lifecycle = Lifecycle.PER_TEST)
    void maxwell(byte @NotNull [] input) {
        tryOut("maxwell", input);
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m", lifecycle = Lifecycle.PER_TEST)
    void canal(byte @NotNull [] input) {
        tryOut("canal", input);
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m", lifecycle = Lifecycle.PER_TEST)
    void json(byte @NotNull [] input) {
        tryOut("json", input);
    }

    private void tryOut(String format, byte[] input) {
        feed.source(format);
        for (String line : new String(input, ISO_8859_1).split("\n", -1)) {
            int tab = line.indexOf('\t');
            feed.raw(tab < 0 ? null : bytes(line.substring(0, tab)), bytes(line.substring(tab + 1)));
        }
        feed.tryOut();
    }

    private static ByteBuffer bytes(String text) {
        return text.isEmpty() ? null : ByteBuffer.wrap(text.getBytes(ISO_8859_1));
    }

    private static Stream<byte[]> seeds(String... inputs) {
        return Stream.of(inputs).map(input -> Feed.json(input).array());
    }
}
