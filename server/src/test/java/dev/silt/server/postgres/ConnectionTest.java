package dev.silt.server.postgres;

import static dev.silt.server.node.Http.await;
import static dev.silt.server.postgres.WireClient.CLOSED;
import static dev.silt.server.postgres.WireClient.VERSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.api.access.Access;
import dev.silt.api.postgres.PostgresBackend;
import dev.silt.api.postgres.PostgresServer;
import dev.silt.api.serving.Admission;
import dev.silt.engine.error.Limits;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How connections are stopped, bounded and accounted for. */
class ConnectionTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private static final String SERIES = "SELECT n FROM generate_series(1, 1000000000000000) n";
    private static final String ENDLESS = SERIES + " WHERE n % 7 = 9";
    private static final int CANCEL_REQUEST = 80_877_102;

    @Test
    void onlyTheRightKeyCancelsAndOnlyWhatRuns() throws Exception {
        try (WireClient client = connect()) {
            cancel(client.key());
            client.send('Q', ENDLESS).flush();
            awaitRunning(1);
            cancel(client.key() ^ 1);
            assertThat(running()).isEqualTo("[[1]]");
            cancel(client.key());
            assertThat(client.answers()).endsWith("E ERROR 57014", "Z I");
            assertThat(client.query("SELECT 1")).contains("D 1");
        }
    }

    @Test
    void aDisconnectCancelsAndRollsBack() throws Exception {
        try (WireClient client = connect()) {
            client.query("CREATE TABLE left_behind (a INTEGER)");
            client.send('Q', "INSERT INTO left_behind VALUES (1); " + ENDLESS)
                    .send('X')
                    .flush();
            awaitRunning(1);
        }
        awaitRunning(0);
        assertThat(SILT.http().rows("SELECT count(*) FROM left_behind")).isEqualTo("[[0]]");
    }

    @Test
    void messagesSentDuringALongQueryAreKept() throws Exception {
        try (WireClient client = connect()) {
            client.query("SET statement_timeout = '500ms'");
            client.send('Q', ENDLESS).flush();
            client.send('Q', "RESET ALL").send('Q', "SELECT length('%s')".formatted("x".repeat(100_000)));
            assertThat(client.answers()).endsWith("E ERROR 57014", "Z I");
            assertThat(client.answers()).containsExactly("C RESET", "Z I");
            assertThat(client.answers()).contains("D 100000");
        }
    }

    @Test
    void anEndlessResultIsFetchedInPartsAndHoldsUpNoOther() throws Exception {
        try (Connection connection = jdbc();
                Statement other = connection.createStatement()) {
            connection.setAutoCommit(false);
            List<ResultSet> cursors = new ArrayList<>();
            for (int count = 0; count < 6; count++) {
                Statement statement = connection.createStatement();
                statement.setFetchSize(1000);
                cursors.add(statement.executeQuery(SERIES + " WHERE n > 0"));
            }
            for (long expected = 1; expected <= 5000; expected++) {
                for (ResultSet cursor : cursors) {
                    assertThat(cursor.next() ? cursor.getLong(1) : 0).isEqualTo(expected);
                }
            }
            assertThat(other.executeQuery("SELECT sum(n) FROM generate_series(1, 3000000) n")
                            .next())
                    .isTrue();
            assertThat(running()).isEqualTo("[[6]]");
            connection.commit();
            assertThat(running()).isEqualTo("[[0]]");
            assertThat(SILT.http().rows("SELECT DISTINCT state FROM system.queries WHERE sql LIKE '%n > 0'"))
                    .isEqualTo("[[\"finished\"]]");
            assertThat(SILT.http().metric("silt_query_memory_bytes")).isZero();
        }
    }

    @Test
    void theTimeoutHoldsForEachPartButNotBetweenThem() throws Exception {
        try (WireClient client = connect()) {
            client.query("BEGIN");
            client.parse("", SERIES).bind("quick", "").execute("quick", 1).sync();
            client.query("SET statement_timeout = '1s'");
            try (WireClient slow = connect()) {
                slow.query("SET statement_timeout = '1200ms'");
                assertThat(slow.parse("", ENDLESS).bind("", "").execute("", 1).sync())
                        .endsWith("E ERROR 57014", "Z I");
            }
            assertThat(client.execute("quick", 1).sync()).containsExactly("D 2", "s", "Z T");
        }
        awaitRunning(0);
    }

    @Test
    void theSecondOfTwoWritersFailsAtItsCommit() throws Exception {
        try (WireClient first = connect();
                WireClient second = connect()) {
            first.query("CREATE TABLE counter (id INTEGER PRIMARY KEY, n INTEGER); INSERT INTO counter VALUES (1, 0)");
            first.query("BEGIN; UPDATE counter SET n = n + 1");
            second.extended("UPDATE counter SET n = n + 10").send('H');
            assertThat(List.of(second.next(), second.next(), second.next(), second.next()))
                    .endsWith("C UPDATE 1");
            assertThat(first.query("COMMIT")).containsExactly("C COMMIT", "Z I");
            assertThat(second.sync()).containsExactly("E ERROR 40001", "Z I");
            assertThat(second.query("SELECT n FROM counter")).contains("D 1");
        }
    }

    @Test
    void waitsForWhatIsInKafka() throws Exception {
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("fresh"), 1);
        try (WireClient client = connect()) {
            String source = "CREATE SOURCE fresh INTO fresh WITH (topic = '%s', format = 'json')".formatted(topic);
            assertThat(client.query("CREATE TABLE fresh (n INTEGER); " + source))
                    .contains("E ERROR 25001");
            client.query("CREATE TABLE fresh (n INTEGER)");
            client.query(source);
            for (int n = 1; n <= 10; n++) {
                client.query("BEGIN");
                kafka.send(topic, null, "{\"n\":" + n + "}");
                assertThat(client.query("SET LOCAL wait = latest; SELECT count(*) FROM fresh; COMMIT"))
                        .contains("D " + n);
            }
            client.query("ALTER SOURCE fresh PAUSE");
            kafka.send(topic, null, "{\"n\":11}");
            client.query("SET wait = latest");
            assertThat(client.query("SET LOCAL statement_timeout = 200; SELECT 1"))
                    .contains("E ERROR 57014");
            assertThat(client.query("ALTER SOURCE fresh RESUME; SELECT count(*) FROM fresh"))
                    .contains("D 11");
            assertThat(client.query("DROP SOURCE fresh")).contains("C DROP SOURCE");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "datestyle = 'German'",
                "datestyle = 'ISO, DMY'",
                "intervalstyle = iso_8601",
                "bytea_output = escape",
                "extra_float_digits = 0",
                "client_encoding = latin1",
                "standard_conforming_strings = off",
                "search_path = system, public",
                "search_path = other",
                "default_transaction_isolation = serializable",
                "transform_null_equals = on"
            })
    void aSettingThatWouldChangeResultsIsRefused(String setting) throws Exception {
        try (WireClient client = connect();
                WireClient starting = new WireClient(port())) {
            assertThat(client.query("SET " + setting)).containsExactly("E ERROR 22023", "Z I");
            starting.startUp(VERSION, setting.replace("'", "").split(" = ", -1));
            assertThat(starting.answers()).endsWith("E FATAL 22023", CLOSED);
        }
    }

    @Test
    void settingsFromTheStartSurviveAReset() throws Exception {
        try (WireClient client = new WireClient(port())) {
            client.startUp(VERSION + 2, "options", "-c timezone=Asia/Tokyo --application-name=a\\ b", "_pq_.new", "1");
            assertThat(client.answers())
                    .startsWith("v " + VERSION)
                    .contains("S TimeZone Asia/Tokyo", "S application_name a b");
            assertThat(client.query("SET timezone = UTC")).contains("S TimeZone UTC");
            assertThat(client.query("DISCARD ALL")).contains("S TimeZone Asia/Tokyo");
        }
        Http.assertRefused(SILT.http().post("/v1/sql", "SET wait = latest"), 400, "invalid_option");
    }

    @Test
    void idleConnectionsAndTransactionsEnd() throws Exception {
        try (WireClient idle = connect();
                WireClient open = connect()) {
            assertThat(open.query(
                            "SET idle_in_transaction_session_timeout = 0; SHOW idle_in_transaction_session_timeout"))
                    .contains("D 10min");
            idle.query("SET idle_session_timeout = 1");
            open.query("SET idle_in_transaction_session_timeout = 1; BEGIN; CREATE TABLE abandoned (a INTEGER)");
            assertThat(idle.answers()).containsExactly("E FATAL 57P05", CLOSED);
            assertThat(open.answers()).containsExactly("E FATAL 25P03", CLOSED);
        }
        Http.assertRefused(SILT.http().post("/v1/sql", "TABLE abandoned"), 400, "unknown_table");
    }

    @Test
    void messagesStatementsAndPortalsAreBounded() throws Exception {
        try (WireClient client = connect()) {
            String large = "SELECT 1 -- " + "x".repeat(3 << 20);
            assertThat(client.parse("a", large).parse("b", large).sync()).containsExactly("1", "E ERROR 54000", "Z I");
            assertThat(client.send('C', 'S', "a").parse("b", large).sync()).containsExactly("3", "1", "Z I");
            assertThat(client.parse("", "SELECT $65536").sync()).contains("E ERROR 54000");
            for (int count = 0; count <= 32; count++) {
                client.bind("portal" + count, "b");
            }
            assertThat(client.sync()).hasSize(34).endsWith("E ERROR 54000", "Z I");
            assertThat(client.raw('Q', Limits.STATEMENT_BYTES + 1).answers()).containsExactly("E FATAL 54000", CLOSED);
        }
    }

    @Test
    void sessionsAndRunningStatementsAreBounded() throws Exception {
        Admission admission = new Admission(1);
        PostgresServer server =
                PostgresServer.listen("127.0.0.1", 0, 2, Access.OPEN, admission, new SimpleMeterRegistry());
        try (server) {
            try (WireClient early = new WireClient(server.port())) {
                assertThat(early.startUp(VERSION).answers()).containsExactly("E FATAL 57P03", CLOSED);
            }
            server.serve(new PostgresBackend(SILT.node().sql(), _ -> {}));
            try (WireClient first = WireClient.loggedIn(server.port());
                    WireClient second = WireClient.loggedIn(server.port());
                    WireClient third = new WireClient(server.port())) {
                assertThat(third.startUp(VERSION).answers()).endsWith("E FATAL 53300", CLOSED);
                first.query("BEGIN");
                first.parse("", SERIES).bind("held", "").execute("held", 1).sync();
                assertThat(second.query("SELECT 1")).containsExactly("E ERROR 53000", "Z I");
                first.query("ROLLBACK");
                assertThat(second.query("SELECT 1")).contains("D 1");
                server.close();
                assertThat(second.answers()).containsExactly("E FATAL 57P01", CLOSED);
            }
        }
    }

    @Test
    void statementsAreLoggedAndMeasured() throws Exception {
        String succeeded = "silt_query_duration_seconds_count{outcome=\"ok\"}";
        String refused = "silt_query_duration_seconds_count{outcome=\"refused\"}";
        try (WireClient client = connect()) {
            double before = SILT.http().metric(succeeded);
            double refusedBefore = SILT.http().metric(refused);
            client.query("SELECT 'mark'; SELECT mark");
            client.query("SELECT 'mark' FROM");
            client.parse("s", "SELECT mark + 1").sync();
            assertThat(SILT.http().metric(succeeded)).isEqualTo(before + 1);
            assertThat(SILT.http().metric(refused)).isGreaterThanOrEqualTo(refusedBefore + 3);
        }
        assertThat(SILT.http().rows("SELECT state FROM system.queries WHERE sql ~ '^SELECT .?mark' ORDER BY id"))
                .isEqualTo("[[\"finished\"],[\"failed\"],[\"failed\"],[\"failed\"]]");
    }

    private static int port() {
        return SILT.node().postgresPort();
    }

    private static WireClient connect() throws IOException {
        return WireClient.loggedIn(port());
    }

    private static Connection jdbc() throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://127.0.0.1:%d/silt".formatted(port()));
    }

    private static void cancel(long key) throws IOException {
        try (WireClient other = new WireClient(port())) {
            assertThat(other.raw(16, CANCEL_REQUEST, key).answers()).containsExactly(CLOSED);
        }
    }

    private static String running() throws IOException, InterruptedException {
        return SILT.http()
                .rows("SELECT count(*) FROM system.queries WHERE state = 'running' AND sql ~ '^SELECT n FROM gen'");
    }

    private static void awaitRunning(int count) throws Exception {
        await(count + " queries run", () -> running().equals("[[" + count + "]]"));
    }
}
