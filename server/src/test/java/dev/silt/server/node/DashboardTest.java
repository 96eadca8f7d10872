package dev.silt.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.server.kafka.TestKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the dashboard and the manual to what a working node really serves. */
class DashboardTest {
    private static final Pattern SELECTOR = Pattern.compile("(\\w+)\\{instance=~\"\\$instance\"(?:, ([^}]+))?}");
    private static final Pattern GROUPING = Pattern.compile("by \\(([^)]+)\\)");

    private static List<String> series;

    @BeforeAll
    static void scrape(@TempDir Path folder) throws Exception {
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("measured"), 1);
        kafka.send(topic, null, "{\"n\":1}");
        try (Node node = Node.start(NodeSettings.local(folder, kafka.bootstrapServers()))) {
            Http http = new Http(node.uri());
            http.rows("CREATE TABLE t (n INTEGER); CREATE SOURCE s INTO t WITH (topic = '%s', format = 'json')"
                    .formatted(topic));
            assertThat(http.post("/v1/sql?wait=latest", "CHECKPOINT").statusCode())
                    .isEqualTo(200);
            assertThat(http.metric("silt_query_duration_seconds_count{outcome=\"ok\"}"))
                    .isEqualTo(2);
            series = http.get("/metrics").body().lines().toList();
        }
    }

    @Test
    void everyPanelAsksForSeriesAndLabelsThatAreServed() throws Exception {
        JsonNode dashboard = new JsonMapper()
                .readTree(Path.of("../grafana/dashboards/silt.json").toFile());
        List<String> expressions = dashboard.findValuesAsText("expr");
        assertThat(expressions).isNotEmpty();
        for (String expression : expressions) {
            List<MatchResult> selectors = SELECTOR.matcher(expression).results().toList();
            assertThat(selectors).as(expression).isNotEmpty();
            for (MatchResult selector : selectors) {
                List<String> labels =
                        new ArrayList<>(selector.group(2) == null ? List.of() : List.of(selector.group(2)));
                GROUPING.matcher(expression)
                        .results()
                        .forEach(grouping -> Pattern.compile(", ")
                                .splitAsStream(grouping.group(1))
                                .forEach(label -> labels.add(label + "=\"")));
                assertThat(samplesOf(selector.group(1)))
                        .as(expression)
                        .anyMatch(sample -> labels.stream().allMatch(sample::contains));
            }
        }
    }

    @Test
    void everyMetricInTheManualIsServed() throws Exception {
        List<String> names = Pattern.compile("`(silt_\\w+)")
                .matcher(Files.readString(Path.of("../docs/monitoring.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(names)
                .isNotEmpty()
                .allSatisfy(
                        name -> assertThat(series).as(name).anyMatch(line -> line.startsWith("# TYPE " + name + " ")));
    }

    private static List<String> samplesOf(String metric) {
        return series.stream()
                .filter(line -> line.startsWith(metric + "{") || line.startsWith(metric + " "))
                .toList();
    }
}
