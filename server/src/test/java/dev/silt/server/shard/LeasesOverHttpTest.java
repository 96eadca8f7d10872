package dev.silt.server.shard;

import static dev.silt.server.node.Http.assertRefused;
import static dev.silt.server.node.Http.await;
import static dev.silt.server.node.Http.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import java.net.Socket;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeasesOverHttpTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private static Http http;

    @BeforeAll
    static void load() throws Exception {
        http = SILT.http();
        http.rows("""
                CREATE TABLE "a/b c" (id INTEGER PRIMARY KEY, price DECIMAL(6,2));
                INSERT INTO "a/b c" VALUES (1, 2.5), (2, NULL), (3, 7), (4, 7);
                CREATE TABLE counter (n INTEGER);
                CHECKPOINT""");
    }

    @Test
    void aLeaseKeepsItsSnapshotUntilItIsReleased() throws Exception {
        http.rows("CREATE TABLE passing AS SELECT 1 AS n");
        String lease = lease("");
        http.rows("DROP TABLE passing");
        String part = "/v1/sql?table=passing&row_groups=0&lease=" + lease;
        assertThat(json(http.post(part, "SELECT n FROM passing")).get("rows")).hasToString("[[1]]");
        assertThat(json(http.post("/v1/leases/" + lease + "/renew", ""))).hasToString("{\"ttl_ms\":60000}");

        assertThat(http.send(http.to("/v1/leases/" + lease).DELETE()).statusCode())
                .isEqualTo(200);
        assertRefused(http.post(part, "SELECT 1"), 404, "not_found");
        assertRefused(http.post("/v1/leases/" + lease + "/renew", ""), 404, "not_found");
    }

    @Test
    void describesUsersTablesOnly() throws Exception {
        JsonNode lease = json(http.post("/v1/leases", ""));
        assertThat(lease.get("tables").toString()).contains("a/b c").doesNotContain("system");
        String tables = "/v1/leases/" + lease.get("id").asText() + "/tables/";
        JsonNode table = json(http.get(tables + "a%2Fb%20c?statistics=true"));
        assertThat(table.toString())
                .startsWith("{\"name\":\"a/b c\",\"row_count\":4,\"row_groups\":1,\"primary_key\":[\"id\"]");
        assertThat(table.at("/columns/1"))
                .hasToString("{\"name\":\"price\",\"type\":\"DECIMAL(6,2)\",\"nullable\":true,\"statistics\":"
                        + "{\"distinct\":2,\"null_fraction\":0.25,\"min\":\"2.50\",\"max\":\"7.00\"}}");
        assertRefused(http.get(tables + "system.dead_letters"), 400, "unknown_table");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "INSERT INTO counter VALUES (1)",
                "EXPLAIN ANALYZE INSERT INTO counter VALUES (1)",
                "BEGIN; INSERT INTO counter VALUES (1); COMMIT",
                "DROP TABLE counter",
                "CHECKPOINT"
            })
    void onlyQueriesRunAtALease(String script) throws Exception {
        assertRefused(http.post("/v1/sql?lease=" + lease(""), script), 400, "invalid_transaction_state");
        assertThat(http.rows("SELECT count(*) FROM counter")).isEqualTo("[[0]]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "&table=counter",
                "&row_groups=0",
                "&table=counter&row_groups=0-1",
                "&table=counter&row_groups=1-0",
                "&table=counter&row_groups=-1",
                "&wait=latest"
            })
    void refusesParametersThatWouldReadSomethingElse(String parameters) throws Exception {
        assertRefused(http.post("/v1/sql?lease=" + lease("") + parameters, "SELECT 1"), 400, "invalid_option");
    }

    @Test
    void aLeaseEndsByItselfAndStopsAQueryThatNobodyReads() throws Exception {
        assertRefused(http.post("/v1/leases?ttl=11m", ""), 400, "invalid_option");
        String lease = lease("?ttl=2s");
        String endless = "SELECT * FROM generate_series(1, 1000000000000)";
        try (Socket _ = http.open(Http.request("/v1/sql?lease=" + lease, "localhost", endless))) {
            await("the query runs", () -> {
                assertThat(http.post("/v1/leases/" + lease + "/renew", "").statusCode())
                        .isEqualTo(200);
                return http.metric("silt_http_running_requests") == 1;
            });
            await("the query is stopped", () -> http.metric("silt_http_running_requests") == 0);
        }
        assertRefused(http.post("/v1/sql?lease=" + lease, "SELECT 1"), 404, "not_found");
    }

    @Test
    void saysWhichPartitionsFeedATableAndWhetherTheTopicHasGrown() throws Exception {
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("shared"), 4);
        http.rows("""
                CREATE TABLE fed (n INTEGER);
                CREATE SOURCE feed INTO fed WITH (topic = '%s', format = 'json', partitions = '0-1,3')""".formatted(topic));
        String expected = "[{\"topic\":\"" + topic + "\",\"partition_count\":%d,\"first_partition_count\":4,"
                + "\"partitions\":[{\"first\":0,\"last\":1},{\"first\":3,\"last\":3}]}]";
        await("the topic is seen", () -> feeds("fed").equals(expected.formatted(4)));
        kafka.admin()
                .createPartitions(Map.of(topic, NewPartitions.increaseTo(6)))
                .all()
                .get();
        await("its growth is seen", () -> feeds("fed").equals(expected.formatted(6)));
        assertThat(feeds("counter")).isEqualTo("[]");
    }

    private static String feeds(String table) throws Exception {
        String lease = "/v1/leases/" + lease("?wait=latest");
        String feeds = json(http.get(lease + "/tables/" + table)).get("feeds").toString();
        http.send(http.to(lease).DELETE());
        return feeds;
    }

    private static String lease(String parameters) throws Exception {
        return json(http.post("/v1/leases" + parameters, "")).get("id").asText();
    }
}
