package dev.silt.server.monitoring;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.demo.Demo;
import dev.silt.server.node.Http;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.node.TestNode;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import dev.silt.sql.spi.Role;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the dashboards, the alerts and the manual to a node that runs the demo. */
class LiveMonitoringTest {
    private static final String ODD_NAME = "é \"x\",y=\\n\n} 1 <b>";

    /** With a broker of its own, since the demo's topics have fixed names. */
    @RegisterExtension
    static final TestNode SILT = new TestNode(settings ->
                    NodeSettings.local(settings.dataDirectory(), null).withAccess(settings.access()))
            .withTokens();

    private static Demo demo;

    private final Http admin = SILT.http(Role.ADMIN);

    /** An expression, and the labels that its legend or message shows. */
    private record Question(String expression, List<String> labels) {}

    @BeforeAll
    static void openShop() {
        demo = Demo.start(SILT.node(), 100);
    }

    @AfterAll
    static void closeShop() {
        demo.close();
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "resident memory is reported on Linux only")
    void prometheusHasDataForEveryPanelVariableAndAlert(@TempDir Path folder) throws Exception {
        createOddSource();
        try (Prometheus prometheus = new Prometheus(folder, SILT.node().uri(), SILT.token(Role.READ))) {
            prometheus.awaitReady();
            // The series of pauses come with the first pause.
            System.gc();
            Http.await("Prometheus has two scrapes with a query between them", () -> {
                admin.post("/v1/sql?wait=latest", Demo.SAMPLE_QUERY);
                Thread.sleep(100);
                return !prometheus
                        .query("count_over_time(up[1m]) >= 3 and on () rate(silt_query_wait_seconds_count[1m]) > 0"
                                + " and on () rate(silt_ingest_freshness_seconds_count[1m]) > 0")
                        .isEmpty();
            });
            List<Question> unanswered = new ArrayList<>();
            for (Question question : questions()) {
                if (prometheus.query(question.expression).stream()
                        .noneMatch(series -> question.labels.stream().allMatch(series::has))) {
                    unanswered.add(question);
                }
            }
            assertThat(unanswered).isEmpty();
            assertThat(prometheus.query("silt_ingest_records_total"))
                    .extracting(series -> series.get("source").asText())
                    .containsExactlyInAnyOrder("demo_shop", ODD_NAME);
        } finally {
            dropOddSource();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "extended"})
    void everySqlPanelHasRowsOfTheShapeThatGrafanaNeeds(String mode) throws SQLException {
        String url = "jdbc:postgresql://127.0.0.1:%d/silt?preferQueryMode=%s"
                .formatted(SILT.node().postgresPort(), mode);
        Instant to = Instant.now();
        Instant from = to.minus(Duration.ofHours(1));
        try (Connection connection = DriverManager.getConnection(url, "grafana", SILT.token(Role.READ));
                Statement statement = connection.createStatement()) {
            for (JsonNode target : Dashboards.targets("rawSql")) {
                String sql = Dashboards.expandSql(target, from, to);
                try (ResultSet rows = statement.executeQuery(sql)) {
                    assertThat(rows.next()).as(sql).isTrue();
                    assertThat(rows.getObject(rows.getMetaData().getColumnCount()))
                            .as(sql)
                            .isInstanceOf(Number.class);
                    if (target.get("format").asText().equals("time_series")) {
                        assertTimeSeries(rows, from, to);
                    }
                }
            }
        }
    }

    @Test
    void promtoolFindsNoFaultInAScrape(@TempDir Path folder) throws Exception {
        Path scrape = Files.writeString(folder.resolve("scrape"), scrape());
        ProcessBuilder check = new ProcessBuilder(Programs.require("promtool").toString(), "check", "metrics");
        assertThat(Programs.output(check.redirectInput(scrape.toFile()))).isBlank();
    }

    @Test
    void theManualListsExactlyTheMetricsThatAreServed() throws Exception {
        List<String> served = findAll("^# TYPE (silt_\\w+)(?<!_max) ", scrape());
        assertThat(findAll("`(silt_\\w+)", Project.text("docs/monitoring.md")))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(served);
    }

    @Test
    void theSeriesDependOnNothingButTheSourcesThatExist() throws Exception {
        List<String> before = series();
        admin.rows("CREATE TABLE scratch (n INTEGER); INSERT INTO scratch VALUES (1); CHECKPOINT scratch");
        admin.post("/v1/sql", "SELECT nothing FROM scratch");
        admin.get("/no/such/path");
        assertThat(series()).isEqualTo(before);

        createOddSource();
        assertThat(series()).hasSizeGreaterThan(before.size());
        dropOddSource();
        admin.rows("DROP TABLE scratch");
        assertThat(series()).isEqualTo(before);
    }

    @Test
    void gaugesAgreeWithTheSystemTables() throws Exception {
        admin.rows("CREATE SOURCE idle WITH (topic = 'absent', format = 'json')");
        Http.await("the source misses its topic", () -> stateOfIdleSource().equals(List.of("waiting")));
        admin.rows("ALTER SOURCE idle PAUSE");
        assertThat(stateOfIdleSource()).containsExactly("paused");
        admin.rows("DROP SOURCE idle; ALTER SOURCE demo_shop PAUSE; CHECKPOINT");
        try {
            JsonNode tables = Http.json(admin.post("/v1/sql", "SELECT sum(bytes_on_disk) FROM system.tables"));
            double userBytes = tables.at("/rows/0/0").asDouble();
            // The gauge includes Silt's own small tables.
            assertThat(admin.metric("silt_storage_size_bytes")).isPositive().isBetween(userBytes, userBytes * 1.1);
            assertThat(admin.metric("silt_pdt_entries{layer=\"read\"}")).isZero();
        } finally {
            admin.rows("ALTER SOURCE demo_shop RESUME");
        }
    }

    private static List<Question> questions() {
        List<Question> questions = new ArrayList<>();
        for (JsonNode target : Dashboards.targets("expr")) {
            questions.add(new Question(
                    Dashboards.expandPromql(target.get("expr").asText()),
                    findAll("\\{\\{(\\w+)}}", target.path("legendFormat").asText())));
        }
        for (JsonNode variable : Dashboards.targets("includeAll")) {
            String query = Dashboards.expandPromql(variable.get("query").asText());
            questions.add(new Question(
                    findAll("^label_values\\((.+), \\w+\\)$", query).getFirst(), findAll("(\\w+)\\)$", query)));
        }
        for (JsonNode rule : Project.yaml("deploy/prometheus/alerts.yml").findParents("alert")) {
            // A healthy node meets no alert's condition, so each threshold becomes one that any number passes.
            questions.add(new Question(
                    rule.get("expr").asText().replaceAll(" (==|<|>) [0-9.]+", " > -Inf"),
                    findAll("\\$labels\\.(\\w+)", rule.get("annotations").toString())));
        }
        return questions;
    }

    private static void assertTimeSeries(ResultSet rows, Instant from, Instant to) throws SQLException {
        List<Long> times = new ArrayList<>();
        do {
            times.add(rows.getLong("time"));
            assertThat(rows.getObject("metric")).isInstanceOf(String.class);
        } while (rows.next());
        assertThat(times).isSorted().allMatch(time -> time % Dashboards.INTERVAL_SECONDS == 0);
        assertThat(times.getFirst()).isGreaterThan(from.getEpochSecond() - Dashboards.INTERVAL_SECONDS);
        assertThat(times.getLast()).isLessThanOrEqualTo(to.getEpochSecond());
    }

    private void createOddSource() throws Exception {
        admin.rows("CREATE SOURCE %s WITH (topic = 'absent', format = 'json')".formatted(quoted(ODD_NAME)));
    }

    private void dropOddSource() throws Exception {
        admin.rows("DROP SOURCE " + quoted(ODD_NAME));
    }

    private static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    private List<String> stateOfIdleSource() throws Exception {
        return findAll("^silt_ingest_source_state\\{source=\"idle\",state=\"(\\w+)\"} 1", scrape());
    }

    private List<String> series() throws Exception {
        return findAll("^(silt_.*) \\S+$", scrape());
    }

    private String scrape() throws Exception {
        return SILT.http(Role.READ).get("/metrics").body();
    }
}
