package dev.silt.trino.read;

import static dev.silt.trino.testing.SiltProcess.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.Part;
import dev.silt.trino.config.SiltConfig;
import dev.silt.trino.snapshot.QuerySnapshot;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import dev.silt.trino.table.Sql;
import dev.silt.trino.testing.Deployment;
import dev.silt.trino.testing.SiltProcess;
import io.trino.Session;
import io.trino.spi.type.VarcharType;
import io.trino.testing.MaterializedRow;
import io.trino.testing.QueryFailedException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Queries while the shards take changes, and while one dies. Money only moves within a shard, so it sums to zero. */
class LiveShardsTest {
    /** On each shard: enough for three row groups. */
    private static final int ACCOUNTS = 330_000;

    private static final String TOTALS = """
            SELECT sum(balance), sum(accounts), sum(moved) FROM (
              SELECT sum(balance) AS balance, count(*) AS accounts, max(balance) AS moved FROM accounts
              UNION ALL SELECT sum(amount), 0, 0 FROM till
              UNION ALL SELECT sum(amount), 0, max(amount) FROM vault)""";

    private static Deployment deployment;

    @BeforeAll
    static void load() throws Exception {
        deployment = Deployment.shared();
        deployment.createTopic("accounts");
        String script = """
                CREATE TABLE accounts (id BIGINT PRIMARY KEY, balance BIGINT);
                INSERT INTO accounts SELECT 2 * n + %d, 0 FROM generate_series(0, %d) AS series(n);
                CREATE TABLE till AS SELECT 0 AS amount;
                CREATE TABLE vault AS SELECT 0 AS amount;
                CHECKPOINT accounts;
                CREATE SOURCE transfers INTO accounts WITH (topic = 'accounts', format = 'canal', partitions = '%s')""";
        deployment.onShards(script.formatted(0, ACCOUNTS - 1, "0,2"), script.formatted(1, ACCOUNTS - 1, "1,3"));
    }

    @Test
    void aConservedTotalHoldsAcrossSplitsAndTablesDuringIngest() throws Exception {
        AtomicBoolean stop = new AtomicBoolean();
        FutureTask<Integer> transfers = new FutureTask<>(() -> transferUntil(stop));
        Thread.ofPlatform().daemon().start(transfers);
        Set<Object> states = new HashSet<>();
        try {
            await("queries have seen many states", () -> {
                states.add(checkTotals(states.size() % 3 == 0 ? deployment.session() : manySplits()));
                return states.size() >= 12 || transfers.isDone();
            });
        } finally {
            stop.set(true);
        }
        long last = transfers.get();
        assertThat(states).hasSizeGreaterThanOrEqualTo(12);
        assertThat(checkTotals(deployment.session("wait_for_latest=true"))).isEqualTo(2 * last);
        for (SiltProcess node : deployment.shardNodes()) {
            await("the leases are released", () -> node.metric("silt_leases_open") == 0);
        }
    }

    @Test
    void aKilledShardGivesTheRightAnswerOrAnError() throws Exception {
        try (Cluster cluster = connect()) {
            QuerySnapshot planning = new QuerySnapshot(cluster, false);
            assertThat(planning.holdings("accounts", false).getFirst().node()).isEqualTo(deployment.first.uri());
            QuerySnapshot reading = new QuerySnapshot(cluster, false);
            Part part = reading.pin("accounts").getFirst();
            assertThat(part.groupCount()).isGreaterThan(1);
            // More than any socket buffers, so that the stream is still open at the kill.
            List<SiltColumn> padding = List.of(SiltColumn.computed(Sql.of("repeat('x', 1000)"), VarcharType.VARCHAR));
            ShardStream stream = new ShardStream(cluster, part, SiltTable.whole("accounts", padding), padding);
            assertThat(stream.next()).isNotNull();
            CompletableFuture<Object> racing = CompletableFuture.supplyAsync(() -> checkTotals(manySplits()));
            await(
                    "that query reads",
                    () -> racing.isDone() || deployment.first.metric("silt_http_running_requests") > 1);

            deployment.first.kill();

            assertThatThrownBy(() -> drain(stream)).hasMessageContaining("from " + part.node() + " broke off");
            assertThatThrownBy(() -> reading.pin("till")).hasMessageContaining(part.node() + " does not answer");
            assertThat(planning.pin("accounts").getFirst().node()).isEqualTo(deployment.replica.uri());
            Throwable failure = racing.handle((_, thrown) -> thrown).get();
            if (failure != null) {
                assertThat(failure.getCause())
                        .isInstanceOf(QueryFailedException.class)
                        .hasMessageContaining(part.node().toString());
            }
            checkTotals(manySplits());

            String withoutReplica = part.node() + "," + deployment.second.uri();
            deployment.trino.createCatalog(
                    "fragile", "silt", deployment.catalog(Map.of("silt.shards", withoutReplica)));
            assertThatThrownBy(() -> deployment.trino.execute("SELECT count(*) FROM fragile.public.accounts"))
                    .hasMessageContaining("no node of a shard can serve the query: Silt at " + part.node());
            planning.close();
            reading.close();
        } finally {
            deployment.first.restart();
        }
        assertThat(deployment
                        .trino
                        .execute("SELECT count(*) FROM fragile.public.accounts")
                        .getOnlyValue())
                .isEqualTo(2L * ACCOUNTS);
    }

    @Test
    void aStreamThatIsCutAtAnyByteIsAnError() throws Exception {
        List<SiltColumn> columns = List.of(SiltColumn.stored("id", "BIGINT"));
        byte[] whole;
        try (Cluster cluster = connect()) {
            Part part = new QuerySnapshot(cluster, false).pin("accounts").getFirst();
            try (InputStream body = cluster.client()
                    .query(part, "SELECT id FROM accounts LIMIT 3", List.of())
                    .get()
                    .body()) {
                whole = body.readAllBytes();
            }
        }
        assertThat(rows(whole, columns)).isEqualTo(3);
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> rows(cut, columns)).hasMessageContaining("ended before its end marker");
        }
        assertThatThrownBy(() -> rows(whole, List.of(SiltColumn.stored("id", "DOUBLE"))))
                .hasMessageContaining("column id is BIGINT in place of double");
    }

    @RepeatedTest(5)
    void aLateFailureInAShardReachesTheUserWithItsCause() {
        List<SiltColumn> failing =
                List.of(SiltColumn.computed(Sql.of("CAST(1 / (id - 600000) AS VARCHAR)"), VarcharType.VARCHAR));
        try (Cluster cluster = connect()) {
            Part part = new QuerySnapshot(cluster, false).pin("accounts").getFirst();
            ShardStream stream = new ShardStream(cluster, part, SiltTable.whole("accounts", failing), failing);
            assertThatThrownBy(() -> drain(stream)).hasMessageContaining("division_by_zero");
        }
    }

    /** The connector's parts without Trino. The leases that a test leaves behind expire soon. */
    private static Cluster connect() {
        return new Cluster(new SiltConfig(deployment.catalog(Map.of("silt.lease-ttl", "12s"))));
    }

    private static Session manySplits() {
        return deployment.session("row_groups_per_split=1", "aggregation_pushdown=false");
    }

    /** Returns a number that grows with the transfers. */
    private static Object checkTotals(Session session) {
        MaterializedRow totals =
                deployment.trino.execute(session, TOTALS).getMaterializedRows().getFirst();
        assertThat(totals.getFields().subList(0, 2)).containsExactly(0L, 2L * ACCOUNTS);
        return totals.getField(2);
    }

    /** One of Canal's records changes accounts in the first and last row groups; one transaction, two tables. */
    private static int transferUntil(AtomicBoolean stop) throws Exception {
        Random random = new Random(3);
        int step = 0;
        while (!stop.get()) {
            step++;
            for (int shard = 0; shard < 2; shard++) {
                long low = 2L * random.nextInt(1000) + shard;
                long high = 2L * (ACCOUNTS - 1000) + low;
                String event = """
                        {"table": "accounts", "type": "UPDATE",
                         "data": [{"id": %d, "balance": %d}, {"id": %d, "balance": %d}]}""".formatted(low, step, high, -step);
                deployment.send(List.of(new ProducerRecord<>("accounts", (int) (low % 4), null, event)));
            }
            String move = "BEGIN; UPDATE till SET amount = amount - 1; UPDATE vault SET amount = amount + 1; COMMIT";
            deployment.onShards(move, move);
        }
        return step;
    }

    private static void drain(ShardStream stream) {
        try (stream) {
            while (stream.next() != null) {
                assertThat(stream.bytesReceived()).isPositive();
            }
        }
    }

    private static int rows(byte[] stream, List<SiltColumn> columns) throws IOException {
        ArrowStream arrow = new ArrowStream(new ByteArrayInputStream(stream), columns);
        int rows = 0;
        for (var page = arrow.next(); page != null; page = arrow.next()) {
            rows += page.getPositionCount();
        }
        return rows;
    }
}
