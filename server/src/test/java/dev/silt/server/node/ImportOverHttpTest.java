package dev.silt.server.node;

import static dev.silt.server.node.Http.assertRefused;
import static dev.silt.server.node.Http.await;
import static dev.silt.server.node.Http.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.Socket;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ImportOverHttpTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private final Http http = SILT.http();

    @Test
    void theLastRowOfAKeyWinsInAnEmptyTableAndInAFullOne() throws Exception {
        http.rows("CREATE TABLE stock (id INTEGER PRIMARY KEY, bin INTEGER) ORDER BY (bin)");
        Random random = new Random(1);
        TreeMap<Integer, Integer> model = new TreeMap<>();
        for (int rows : new int[] {200_000, 60_000}) {
            StringBuilder file = new StringBuilder();
            for (int row = 0; row < rows; row++) {
                int id = random.nextInt(300_000);
                model.put(id, random.nextInt(1000));
                file.append(id).append('|').append(model.get(id)).append("|\n");
            }
            JsonNode answer = json(http.post("/v1/tables/STOCK/import", file.toString()));
            assertThat(answer.toString())
                    .startsWith("{\"rows\":" + rows + ",\"empty_rows\":0,\"delimiter\":\"|\",\"header\":false,");
            assertThat(http.rows("SELECT id, bin FROM stock ORDER BY id"))
                    .isEqualTo(model.entrySet().stream()
                            .map(entry -> "[" + entry.getKey() + "," + entry.getValue() + "]")
                            .collect(Collectors.joining(",", "[", "]")));
        }
    }

    @Test
    void aColumnThatTheHeaderLacksIsKeptOrTakesItsDefault() throws Exception {
        http.rows("CREATE TABLE \"a/b +%\" (id INTEGER PRIMARY KEY, a VARCHAR, b VARCHAR DEFAULT 'new');"
                + " INSERT INTO \"a/b +%\" VALUES (1, 'old', 'kept')");
        assertThat(http.post("/v1/tables/a%2Fb%20+%25/import", "A,ID\nx,1\ny,2\n")
                        .statusCode())
                .isEqualTo(200);
        assertThat(http.rows("SELECT * FROM \"a/b +%\" ORDER BY id"))
                .isEqualTo("[[1,\"x\",\"kept\"],[2,\"y\",\"new\"]]");
    }

    @Test
    void aMistakeOrADisconnectChangesNothing() throws Exception {
        http.rows("CREATE TABLE ticks (n BIGINT)");
        String good = IntStream.range(0, 300_000).mapToObj(n -> n + "\n").collect(Collectors.joining());

        JsonNode error = assertRefused(
                http.post("/v1/tables/ticks/import", good + "x\n" + good.repeat(5)), 400, "invalid_value");
        assertThat(error.get("line").asInt()).isEqualTo(300_001);

        String request = Http.request("/v1/tables/ticks/import", "localhost", good);
        try (Socket _ = http.open(request.substring(0, request.length() - "299999\n".length()))) {
            await("the import runs", () -> http.metric("silt_http_running_requests") == 1);
        }
        await("the import ends", () -> http.metric("silt_http_running_requests") == 0);
        assertThat(http.rows("SELECT count(*) FROM ticks")).isEqualTo("[[0]]");
    }

    @Test
    void readsBackWhatAQueryWrote() throws Exception {
        String columns =
                "(id INTEGER, t VARCHAR, b VARBINARY, d DOUBLE, m DECIMAL(38,4), z TIMESTAMPTZ, f BOOLEAN, j JSON)";
        http.rows("CREATE TABLE original " + columns + "; CREATE TABLE copied " + columns + """
                ; INSERT INTO original VALUES
                  (1, '', '\\x00ff', 'NaN', -1.5, '2024-02-29 01:02:03.000004+01', true, '{"a": "b,c"}'),
                  (2, 'say "a,b"
                  ', '\\x', 1e-300, 1234567890123456789012345678901234.5678, 'infinity', false, '[]'),
                  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL)""");
        for (String format : List.of("csv", "ndjson")) {
            String file = http.post("/v1/sql?format=" + format, "TRUNCATE copied; SELECT * FROM original")
                    .body();
            assertThat(json(http.post("/v1/tables/copied/import", file))
                            .path("format")
                            .asText())
                    .isEqualTo(format);
            assertThat(http.rows("SELECT * FROM copied ORDER BY id"))
                    .isEqualTo(http.rows("SELECT * FROM original ORDER BY id"));
        }
    }

    @Test
    void createsAMissingTableOnlyIfAllOfTheFileLoads() throws Exception {
        String file = "id,day\n" + "1,\n".repeat(200_000) + "2,01/02/2024\n";
        JsonNode error = assertRefused(http.post("/v1/tables/days/import", file), 400, "invalid_value");
        assertThat(error.get("line").asInt()).isEqualTo(200_002);
        assertRefused(http.post("/v1/sql", "SELECT * FROM days"), 400, "unknown_table");
        assertThat(SILT.folder().resolve("data").resolve("spill")).isEmptyDirectory();

        JsonNode answer = json(http.post("/v1/tables/days/import?dates=dmy&key=ID", file));
        assertThat(answer.get("created_columns"))
                .hasToString("[{\"name\":\"id\",\"type\":\"BIGINT\"},{\"name\":\"day\",\"type\":\"DATE\"}]");
        assertThat(answer.get("notes").toString()).contains("replaced 199999");
        assertThat(http.rows("SELECT * FROM days ORDER BY id")).isEqualTo("[[1,null],[2,\"2024-02-01\"]]");
    }

    @Test
    void codesEachMistakeInTheRequest() throws Exception {
        http.rows("CREATE TABLE plain (n BIGINT)");
        http.rows("CREATE VIEW seen AS SELECT 1 AS n");
        assertRefused(http.post("/v1/tables/SEEN/import", "n\n1\n"), 400, "invalid_request");
        assertRefused(http.post("/v1/tables/information_schema.x/import", "n\n1\n"), 400, "invalid_request");
        assertRefused(http.post("/v1/tables/plain/import?key=n", "1\n"), 400, "invalid_option");
        assertRefused(http.post("/v1/tables/plain/import?format=xml", "1\n"), 400, "invalid_option");
        assertRefused(http.post("/v1/tables/system.dead_letters/import", "1\n"), 400, "invalid_request");
        assertRefused(http.post("/v1/tables/plain/import?format=parquet", "1\n"), 400, "invalid_request");
        assertRefused(http.post("/v1/tables/plain/import?delimiter=ab", "1\n"), 400, "invalid_option");
        assertRefused(http.post("/v1/tables/plain/import?encoding=runes", "1\n"), 400, "invalid_option");
        assertThat(http.exchange(Http.request("/v1/tables/plain/import?delimiter=|&header=false", "localhost", "1|\n")))
                .contains("{\"rows\":1,");
    }
}
