package dev.silt.ingest.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.api.BugDetectors;
import com.code_intelligence.jazzer.api.SilentCloseable;
import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.junit.Lifecycle;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import com.sun.net.httpserver.HttpServer;
import dev.silt.ingest.FeedFixture;
import dev.silt.ingest.json.JsonTrees;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/** Avro's own library writes the records, and a stub serves their schemas. */
class AvroTest extends FeedFixture {
    private static final String KEY = "{'type':'record','name':'Key','fields':[{'name':'id','type':'int'}]}";
    private static final String ENVELOPE = """
            {'type':'record','name':'Envelope','fields':[
             {'name':'before','type':['null',{'type':'record','name':'Value','fields':[
              {'name':'id','type':'int'},
              {'name':'total','type':['null',{'type':'bytes','logicalType':'decimal','scale':2,'precision':6,
               'connect.name':'org.apache.kafka.connect.data.Decimal','connect.parameters':{'scale':'2','connect.decimal.precision':'6'}}]},
              {'name':'at','type':{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}}]}]},
             {'name':'after','type':['null','Value']},{'name':'op','type':'string'}]}""";
    private static final String PLAIN = """
            {'type':'record','name':'Row','fields':[
             {'name':'day','type':{'type':'int','logicalType':'date'}},{'name':'at','type':{'type':'long','logicalType':'timestamp-millis'}},
             {'name':'size','type':{'type':'enum','name':'Size','symbols':['S','L']}},{'name':'ratio','type':'float'},
             {'name':'tags','type':{'type':'array','items':'string'}},{'name':'counts','type':{'type':'map','values':'long'}},
             {'name':'next','type':['null','Row']}]}""";
    private static final String PLAIN_ROW =
            "{'day':1,'at':1500,'size':'L','ratio':0.1,'tags':['é',''],'counts':{'a':-1},'next':null}";

    private final Map<String, String> answers = new ConcurrentHashMap<>();
    private volatile boolean down;
    private HttpServer stub;
    private SchemaRegistry registry;

    @BeforeEach
    void startStub() throws IOException {
        stub = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        stub.createContext("/", exchange -> {
            String answer = answers.get(exchange.getRequestURI().getPath());
            boolean refused =
                    down || !"Bearer secret".equals(exchange.getRequestHeaders().getFirst("Authorization"));
            byte[] body = (refused ? "busy" : answer == null ? "{\"error_code\":40403}" : answer).getBytes(UTF_8);
            exchange.sendResponseHeaders(refused ? 503 : answer == null ? 404 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        stub.start();
        registry = new SchemaRegistry("http://127.0.0.1:" + stub.getAddress().getPort(), Map.of("token", "secret"));
        feed.registry(registry);
    }

    @AfterEach
    void stopStub() {
        registry.close();
        stub.stop(0);
    }

    @Test
    void mirrorsDebeziumsEvents() throws IOException {
        feed.source("debezium", "encoding", "avro");
        for (int id = 1; id <= 2; id++) {
            String row = "{'Value':{'id':%d,'total':{'bytes':'\\u0007\\u00cf'},'at':5}}".formatted(id);
            feed.raw(
                    framed(1, KEY, "{'id':%d}".formatted(id)),
                    framed(300, ENVELOPE, "{'before':null,'after':%s,'op':'c'}".formatted(row)));
        }
        feed.raw(framed(1, KEY, "{'id':1}"), null);
        assertThat(feed.columns()).containsExactly("id INTEGER !", "total DECIMAL(6,2)", "at TIMESTAMP !");
        assertThat(feed.rows()).containsExactly("2|19.99|1970-01-01T00:00:00.000005");
    }

    @Test
    void anUnreachableRegistryMakesNoDeadLetterButAnUnknownSchemaDoes() throws IOException {
        feed.source("json", "encoding", "avro").raw(null, framed(2, PLAIN, PLAIN_ROW));
        down = true;
        assertThatThrownBy(feed::commit).hasMessageContaining("schema registry").hasMessageContaining("503");
        down = false;
        feed.source("json", "encoding", "avro")
                .raw(null, ByteBuffer.wrap(new byte[] {0, 0, 0, 0, 9, 2}))
                .send("{'day':1}");
        assertThat(feed.rows()).containsExactly("1970-01-02|1970-01-01T00:00:01.5Z|L|0.1|[\"é\",\"\"]|{\"a\":-1}|null");
        assertThat(feed.reasons()).hasSize(2).first().asString().contains("has no /schemas/ids/9");
    }

    @Test
    void followsReferencesBetweenSchemas() {
        answers.put("/subjects/key/versions/1", schemaAnswer(KEY));
        answers.put("/schemas/ids/3", """
                {"references":[{"name":"Key","subject":"key","version":1}],
                 "schema":"{\\"type\\":\\"record\\",\\"name\\":\\"R\\",\\"fields\\":[{\\"name\\":\\"k\\",\\"type\\":\\"Key\\"}]}"}""");
        feed.source("json", "encoding", "avro").raw(null, ByteBuffer.wrap(new byte[] {0, 0, 0, 0, 3, 14}));
        assertThat(feed.rows()).containsExactly("{\"id\":7}");
    }

    @Test
    void damagedRecordsApplyOrBecomeDeadLetters() throws IOException {
        feed.source("json", "encoding", "avro");
        byte[] whole = framed(2, PLAIN, PLAIN_ROW).array();
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            byte[] value = whole.clone();
            value[5 + random.nextInt(value.length - 5)] = (byte) random.nextInt();
            feed.raw(null, ByteBuffer.wrap(value));
        }
        assertThat(feed.reasons()).isNotEmpty().hasSize(2000 - feed.rows().size());
    }

    @Test
    void fewBytesCannotClaimMuchMemory() {
        answers.put(
                "/schemas/ids/4",
                schemaAnswer(
                        "{'type':'record','name':'R','fields':[{'name':'a','type':{'type':'array','items':'null'}},{'name':'s','type':'string'}]}"));
        String doubling = "'int'";
        for (int level = 0; level < 40; level++) {
            doubling = "{'type':'record','name':'R%d','fields':[{'name':'a','type':%s},{'name':'b','type':'%s'}]}"
                    .formatted(level, doubling, level == 0 ? "int" : "R" + (level - 1));
        }
        answers.put("/schemas/ids/5", schemaAnswer(doubling));
        feed.source("json", "encoding", "avro");
        // A billion nulls, a string of a billion bytes, and 2^40 fields.
        for (String record : List.of("000000000480a8d6b907", "00000000040080a8d6b907", "000000000500")) {
            feed.raw(null, ByteBuffer.wrap(HexFormat.of().parseHex(record)));
        }
        assertThat(String.join("|", feed.reasons())).matches(".*too large\\|.*ends too soon\\|.*100000 fields.*");
    }

    static Stream<byte[]> anyBytes() throws IOException {
        String row = "{'Value':{'id':1,'total':{'bytes':'\\u0007'},'at':5}}";
        return Stream.of(
                encoded(2, PLAIN, PLAIN_ROW),
                encoded(300, ENVELOPE, "{'before':%s,'after':%s,'op':'u'}".formatted(row, row)));
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m", lifecycle = Lifecycle.PER_TEST)
    void anyBytes(byte @NotNull [] input) {
        answers.put("/schemas/ids/2", schemaAnswer(PLAIN));
        answers.put("/schemas/ids/300", schemaAnswer(ENVELOPE));
        // Each unknown id would cost a request.
        int id = input.length < 5 ? 0 : ByteBuffer.wrap(input).getInt(1);
        if (id == 2 || id == 300) {
            try (SilentCloseable _ = BugDetectors.allowNetworkConnections(
                    (_, port) -> port == stub.getAddress().getPort())) {
                feed.source(id == 2 ? "json" : "debezium", "encoding", "avro")
                        .raw(null, ByteBuffer.wrap(input))
                        .tryOut();
            }
        }
    }

    private static String schemaAnswer(String schema) {
        return JsonTrees.write(Map.of("schema", schema.replace('\'', '"')));
    }

    private ByteBuffer framed(int id, String schemaText, String value) throws IOException {
        answers.put("/schemas/ids/" + id, schemaAnswer(schemaText));
        return ByteBuffer.wrap(encoded(id, schemaText, value));
    }

    private static byte[] encoded(int id, String schemaText, String value) throws IOException {
        Schema schema = new Schema.Parser().parse(schemaText.replace('\'', '"'));
        Object datum = new GenericDatumReader<Object>(schema)
                .read(null, DecoderFactory.get().jsonDecoder(schema, value.replace('\'', '"')));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        Encoder encoder = EncoderFactory.get().directBinaryEncoder(out, null);
        new GenericDatumWriter<Object>(schema).write(datum, encoder);
        return out.toByteArray();
    }
}
