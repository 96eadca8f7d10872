package dev.silt.server.node;

import static dev.silt.server.node.Http.assertRefused;
import static dev.silt.server.node.Http.await;
import static dev.silt.server.node.Http.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.api.access.Access;
import dev.silt.api.access.Connections;
import dev.silt.api.http.ApiServer;
import dev.silt.api.http.ApiSettings;
import dev.silt.api.http.Backend;
import dev.silt.api.http.HttpLimits;
import dev.silt.api.http.Route;
import dev.silt.api.importer.ImportSettings;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.kafka.TestKafka;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlOverHttpTest {
    private static final String ENDLESS = "SELECT sum(n % 7) FROM generate_series(1, 1000000000000000) AS s(n)";
    private static final String RUNNING = "silt_http_running_requests";

    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private final Node node = SILT.node();
    private final Http http = SILT.http();

    @Test
    void answersWithTheLastStatementWhateverTheContentType() throws Exception {
        String script = "CREATE TABLE few (a INTEGER); INSERT INTO few VALUES (1), (2), (3);"
                + " SELECT count(*) AS n FROM few WHERE a + 1 <> 3 AND '%41&+' <> 'A'";
        JsonNode answer = json(http.post("/v1/sql", script, "Content-Type", "application/x-www-form-urlencoded"));
        assertThat(answer.get("columns")).hasToString("[{\"name\":\"n\",\"type\":\"BIGINT\"}]");
        assertThat(answer.get("rows")).hasToString("[[2]]");
        assertThat(answer.at("/stats/rows_scanned").asLong()).isEqualTo(3);
        assertThat(answer.at("/stats/rows_changed").asLong()).isEqualTo(3);
    }

    @Test
    void bindsParametersExactlyAndNeverAsSql() throws Exception {
        String body = """
                {"sql": "SELECT $1 + 1, $2, $3, $4::integer, NOT $5, $6::date",
                 "params": [9007199254740992, 0.10000000000000000001, "'; DROP TABLE few; --", null, true, "2024-02-29"]}""";
        assertThat(http.post("/v1/sql", body, "Content-Type", "application/json; charset=utf-8")
                        .body())
                .contains(
                        "[[9007199254740993,0.10000000000000000001,\"'; DROP TABLE few; --\",null,false,\"2024-02-29\"]]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT 1",
                "[]",
                "{\"query\": \"SELECT 1\"}",
                "{\"sql\": \"SELECT 1\", \"params\": 1}",
                "{\"sql\": \"SELECT 1\"} {}",
                "{\"sql\": \"SELECT $1\", \"params\": [\"\\ud800\"]}",
                ""
            })
    void refusesMalformedJsonBodies(String body) throws Exception {
        assertRefused(http.post("/v1/sql", body, "Content-Type", "application/json"), 400, "invalid_request");
    }

    @Test
    void choosesTheFormatByParameterBeforeAccept() throws Exception {
        String sql = "SELECT 1 AS a";
        assertThat(http.post("/v1/sql", sql, "Accept", "text/plain;q=0.5, text/csv")
                        .body())
                .isEqualTo("a\n1\n");
        HttpResponse<String> lines = http.post("/v1/sql?format=ndjson", sql, "Accept", "text/csv");
        assertThat(lines.body()).isEqualTo("{\"a\":1}\n");
        assertThat(lines.headers().firstValue("Content-Type")).contains("application/x-ndjson");
        assertThat(http.post("/v1/sql?format=table", sql).body()).isEqualTo(" a\n---\n 1\n(1 row)\n");
        String arrow = "application/vnd.apache.arrow.stream";
        HttpResponse<String> stream = http.post("/v1/sql", sql, "Accept", arrow);
        assertThat(stream.headers().firstValue("Content-Type")).contains(arrow);
        assertThat(stream.body()).contains("silt.type", "INTEGER");
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/sql?format=xml, SELECT 1, 400, invalid_option",
        "/v1/sql?wiat=latest, SELECT 1, 400, invalid_option",
        "/v1/sql?wait=soon, SELECT 1, 400, invalid_option",
        "/v1/sql?timeout=30, SELECT 1, 400, invalid_option",
        "/v1/sql?format=%ff, SELECT 1, 400, invalid_request",
        "/v1/sql, SELEC 1, 400, syntax_error",
        "/v1/sql?format=csv, SELECT 1 / 0, 400, division_by_zero",
        "/v1/sql, BEGIN, 400, invalid_transaction_state",
        "/v2/sql, SELECT 1, 404, not_found",
        "/metrics, SELECT 1, 405, invalid_request"
    })
    void codesEachMistake(String path, String sql, int status, String code) throws Exception {
        assertRefused(http.post(path, sql), status, code);
    }

    @Test
    void placesAMistakeInTheText() throws Exception {
        JsonNode error = assertRefused(http.post("/v1/sql", "SELECT 1,\n  nope"), 400, "unknown_column");
        assertThat(error.get("line").asInt()).isEqualTo(2);
        assertThat(error.get("column").asInt()).isEqualTo(3);
    }

    @Test
    void boundsTheBodyAndCodesMalformedHttp() throws Exception {
        assertRefused(http.post("/v1/sql", "SELECT 1" + " ".repeat(16 << 20)), 413, "limit_exceeded");
        assertThat(http.exchange("POST /v1/sql HTTP/1.1\r\nHost: localhost\r\nContent-Length: x\r\n\r\n"))
                .startsWith("HTTP/1.1 400")
                .contains("\"invalid_request\"");
    }

    @Test
    void keepsOtherSitesOut() throws Exception {
        for (String origin : Set.of("http://other.example", "null", "http://127.0.0.1:1")) {
            assertRefused(http.post("/v1/sql", "CREATE TABLE planted (a INTEGER)", "Origin", origin), 403, "forbidden");
        }
        assertRefused(http.post("/v1/sql", "SELECT * FROM planted"), 400, "unknown_table");
        assertThat(http.post("/v1/sql", "SELECT 1", "Origin", node.uri().toString())
                        .statusCode())
                .isEqualTo(200);
        for (String host : Set.of("other.example", "127.0.0.1.other.example")) {
            assertThat(http.exchange(Http.request("/v1/sql", host, "SELECT 1"))).startsWith("HTTP/1.1 403");
        }
        for (String host : Set.of("LOCALHOST:8420", "[::1]:8420")) {
            assertThat(http.exchange(Http.request("/v1/sql", host, "SELECT 1"))).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void streamsALargeResultWholeAndInOrder() throws Exception {
        JsonNode rows = json(http.post("/v1/sql", "SELECT n FROM generate_series(0, 199999) AS s(n) ORDER BY n"))
                .get("rows");
        assertThat(rows).hasSize(200_000);
        for (int n = 0; n < rows.size(); n++) {
            assertThat(rows.get(n).get(0).asInt()).isEqualTo(n);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "ndjson", "csv", "table"})
    void aLateFailureEndsTheBodyWithItsCauseAndBreaksTheConnection(String format) throws Exception {
        String sql = "SELECT 1 / (1500000 - n) AS q FROM generate_series(1, 2000000) AS s(n)";
        String raw = http.exchange(Http.request("/v1/sql?format=" + format, "localhost", sql));
        assertThat(raw).startsWith("HTTP/1.1 200").doesNotEndWith("0\r\n\r\n");
        assertThat(raw.substring(raw.length() - 200)).contains("division_by_zero");
        assertThat(raw.substring(0, 400)).contains("Transfer-Encoding: chunked");
        assertThatThrownBy(() -> http.post("/v1/sql?format=" + format, sql)).isInstanceOf(IOException.class);
        String old = Http.request("/v1/sql?format=" + format, "localhost", sql).replace("HTTP/1.1", "HTTP/1.0");
        assertThatThrownBy(() -> http.exchange(old)).isInstanceOf(IOException.class);
    }

    @Test
    void aTimeoutOrADisconnectCancels() throws Exception {
        assertRefused(http.post("/v1/sql?timeout=50ms", ENDLESS), 504, "timeout");
        try (Socket _ = http.open(Http.request("/v1/sql", "localhost", ENDLESS))) {
            await("the query runs", () -> http.metric(RUNNING) == 1);
        }
        await("the query is cancelled", () -> http.metric(RUNNING) == 0);
    }

    @Test
    void waitsForWhatIsInKafkaAndNeverAnswersStaleInstead() throws Exception {
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("fresh"), 1);
        http.rows("CREATE TABLE fresh (n INTEGER); CREATE SOURCE fresh INTO fresh WITH (topic = '%s', format = 'json')"
                .formatted(topic));
        for (int n = 1; n <= 20; n++) {
            kafka.send(topic, null, "{\"n\":" + n + "}");
            assertThat(json(http.post("/v1/sql?wait=latest", "SELECT count(*) FROM fresh"))
                            .get("rows"))
                    .hasToString("[[" + n + "]]");
        }
        http.rows("ALTER SOURCE fresh PAUSE");
        kafka.send(topic, null, "{\"n\":21}");
        // On a busy machine, the time may run out before Kafka has said where the topic ends.
        await(
                "the timeout names the source",
                () -> assertRefused(http.post("/v1/sql?wait=latest&timeout=300ms", "SELECT 1"), 504, "timeout")
                        .get("message")
                        .asText()
                        .matches(".*source \"fresh\".*paused"));
        try (Socket _ = http.open(Http.request("/v1/sql?wait=latest&timeout=1h", "localhost", "SELECT 1"))) {
            await("the request waits", () -> http.metric(RUNNING) == 1);
        }
        await("the disconnect has ended the wait", () -> http.metric(RUNNING) == 0);
        try (Socket waiting =
                http.open(Http.request("/v1/sql?wait=latest", "localhost", "SELECT count(*) FROM fresh"))) {
            await("the request waits", () -> http.metric(RUNNING) == 1);
            http.rows("ALTER SOURCE fresh RESUME");
            assertThat(waiting.getInputStream())
                    .asString(StandardCharsets.UTF_8)
                    .contains("[[21]]");
        }
        http.rows("DROP SOURCE fresh");
    }

    @Test
    void waitingForAnAbsentKafkaTimesOut(@TempDir Path folder) throws Exception {
        try (Node alone = Node.start(NodeSettings.local(folder, LoopbackPorts.HOST + ":" + LoopbackPorts.free()))) {
            Http offline = new Http(alone.uri());
            offline.rows("CREATE TABLE t (n INTEGER); CREATE SOURCE s INTO t WITH (topic = 't', format = 'json')");
            assertRefused(offline.post("/v1/sql?wait=latest&timeout=300ms", "SELECT 1"), 504, "timeout");
        }
    }

    @Test
    void isLiveBeforeItIsReadyAndShedsLoadWhenFull() throws Exception {
        HttpLimits limits =
                new HttpLimits(1, 100, Connections.GREETING_TIME, Connections.SILENCE, HttpLimits.DEFAULT.farewell());
        ApiSettings oneSlot = new ApiSettings(
                "127.0.0.1", 0, Set.of(), new ImportSettings(1, 1 << 20, SILT.folder()), limits, Access.OPEN);
        try (ApiServer server = ApiServer.listen(oneSlot, new PrometheusMeterRegistry(PrometheusConfig.DEFAULT))) {
            Http small = new Http(server.uri());
            assertThat(small.get("/health/live").statusCode()).isEqualTo(200);
            assertRefused(small.get("/health/ready"), 503, "unavailable");

            server.serve(new Backend(
                    node.database(), node.sql(), node.sources()::awaitLatest, (_, _) -> List.of(), () -> {}));
            try (Socket _ = small.open(Http.request("/v1/sql", "localhost", ENDLESS))) {
                await("the slot is taken", () -> small.metric(RUNNING) == 1);
                HttpResponse<String> refused = small.post("/v1/sql", "SELECT 1");
                assertRefused(refused, 503, "overloaded");
                assertThat(refused.headers().firstValue("Retry-After")).contains("1");
                assertThat(small.get("/health/ready").statusCode()).isEqualTo(200);
            }
            await("the slot is free", () -> small.post("/v1/sql", "SELECT 1").statusCode() == 200);
        }
    }

    @Test
    void servesEveryRouteAndParameterOfItsOpenApiDocument() throws Exception {
        http.rows("CREATE TABLE documented (a INTEGER)");
        JsonNode paths = json(http.get("/v1/openapi.json")).get("paths");
        assertThat(paths.properties().stream().map(Map.Entry::getKey))
                .hasSameElementsAs(node.routes().stream().map(Route::path).toList());
        for (Map.Entry<String, JsonNode> route : paths.properties()) {
            String path = route.getKey().replace("{table}", "documented").replace("{folder}/{file}", "style/theme.css");
            if (path.contains("{lease}")) {
                // These need an open lease, and have a test of their own.
                continue;
            }
            if (route.getValue().has("get")) {
                assertThat(http.get(path).statusCode()).as(path).isEqualTo(200);
            } else {
                JsonNode refusal = assertRefused(http.post(path + "?unknown=1", "1"), 400, "invalid_option");
                assertThat(refusal.get("message").asText())
                        .endsWith("use "
                                + String.join(
                                        ", ",
                                        route.getValue()
                                                .at("/post/parameters")
                                                .valueStream()
                                                .filter(parameter -> parameter
                                                        .get("in")
                                                        .asText()
                                                        .equals("query"))
                                                .map(parameter ->
                                                        parameter.get("name").asText())
                                                .toList()));
            }
        }
    }
}
