package dev.silt.trino;

import static dev.silt.trino.testing.SiltProcess.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.trino.testing.Deployment;
import dev.silt.trino.testing.SiltProcess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shards that do not add up to a table give an error that names the cause, and never a part of the answer. */
class MisconfigurationTest {
    private static Deployment deployment;

    @BeforeAll
    static void start() throws Exception {
        deployment = Deployment.shared();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gap       | 0   | 2-3 | no shard in silt.shards holds the partitions [1] of topic gap
            overlap   | 0-2 | 2-3 | partition 2 of topic overlap is on both https://
            half_copy | 0-1 | 2-3 | lacks the partitions [2, 3] of topic half_copy
            """)
    void sharesMustCoverEachPartitionOnce(String table, String first, String second, String error) throws Exception {
        feed(table, first, second);
        assertThatThrownBy(() -> count(table)).hasMessageContaining(error);
        drop(table);
    }

    @Test
    void aTopicThatGrowsIsRefusedEvenIfAShardTakesTheNewPartitions() throws Exception {
        feed("growing", "0-1", "2-99");
        deployment.send(List.of(new ProducerRecord<>("growing", "1", "{\"id\": 1}")));
        assertThat(count("growing")).isEqualTo(1L);
        deployment
                .admin
                .createPartitions(Map.of("growing", NewPartitions.increaseTo(6)))
                .all()
                .get();
        await(
                "the broker tells of the new partitions",
                () -> deployment
                                .second
                                .sql("SELECT * FROM system.partitions WHERE topic = 'growing'")
                                .get("rows")
                                .size()
                        == 4);
        assertThatThrownBy(() -> count("growing")).hasMessageContaining("has grown from 4 to 6 partitions");
        drop("growing");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            types   | CREATE TABLE types (a INTEGER, b BIGINT)               | column "b" is INTEGER on https://
            columns | CREATE TABLE columns (a INTEGER, b INTEGER, c INTEGER) | column "c" is missing on https://
            keys    | CREATE TABLE keys (a INTEGER PRIMARY KEY, b INTEGER)   | the primary key is missing on https://
            lonely  | SELECT 1                                               | , but missing on https://
            """)
    void schemasMustAgree(String table, String onSecond, String error) throws Exception {
        deployment.onShards("CREATE TABLE " + table + " (a INTEGER, b INTEGER)", onSecond);
        assertThatThrownBy(() -> count(table))
                .hasMessageContaining(error)
                .hasMessageContaining(deployment.second.uri().toString());
    }

    @Test
    void columnsMayDifferInOrderAndCase() throws Exception {
        deployment.onShards(
                "CREATE TABLE turned AS SELECT 1 AS a, 2 AS b", "CREATE TABLE \"Turned\" AS SELECT 4 AS \"B\", 3 AS a");
        assertThat(deployment.trino.execute("SELECT * FROM turned ORDER BY a").getMaterializedRows())
                .hasToString("[[1, 2], [3, 4]]");
        assertThatThrownBy(() -> count("nowhere")).hasMessageContaining("does not exist");
    }

    @Test
    void needsAValidTokenAndATrustedCertificate() {
        deployment.trino.createCatalog("stranger", "silt", deployment.catalog(Map.of("silt.token", "wrong")));
        assertThatThrownBy(() -> count("stranger.public.any")).hasMessageContaining("answered 401");

        Map<String, String> untrusting = new HashMap<>(deployment.catalog(Map.of()));
        untrusting.remove("silt.tls-ca");
        deployment.trino.createCatalog("untrusting", "silt", untrusting);
        assertThatThrownBy(() -> count("untrusting.public.any")).hasMessageContaining("SSLHandshakeException");
    }

    private static void feed(String table, String firstShare, String secondShare) throws Exception {
        deployment.createTopic(table);
        String script = """
                CREATE TABLE %1$s (id INTEGER PRIMARY KEY);
                CREATE SOURCE %1$s INTO %1$s WITH (topic = '%1$s', format = 'json', partitions = '%2$s')""";
        deployment.onShards(script.formatted(table, firstShare), script.formatted(table, secondShare));
    }

    private static void drop(String source) throws Exception {
        for (SiltProcess node : deployment.shardNodes()) {
            node.sql("DROP SOURCE " + source);
        }
    }

    private static Object count(String table) {
        return deployment
                .trino
                .execute(deployment.session("wait_for_latest=true"), "SELECT count(*) FROM " + table)
                .getOnlyValue();
    }
}
