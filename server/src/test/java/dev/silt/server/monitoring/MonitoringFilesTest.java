package dev.silt.server.monitoring;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What can be checked of the alerts and dashboards without a node. */
class MonitoringFilesTest {
    private static final int GRID_COLUMNS = 24;

    @Test
    void promtoolPassesTheSettingsAndTheAlertsCases() throws Exception {
        ProcessBuilder command = new ProcessBuilder()
                .directory(Project.ROOT.resolve("deploy/prometheus").toFile());
        String promtool = Programs.require("promtool").toString();
        assertThat(Programs.output(command.command(promtool, "check", "config", "prometheus.yml")))
                .contains("alerts.yml");
        assertThat(Programs.output(command.command(promtool, "test", "rules", "alerts-test.yml")))
                .contains("SUCCESS");
    }

    @Test
    void everyAlertHasACaseAndSaysWhatToDo() {
        List<JsonNode> rules = Project.yaml("deploy/prometheus/alerts.yml").findParents("alert");
        assertThat(rules)
                .allSatisfy(rule -> assertThat(rule.at("/annotations/action").asText())
                        .as(rule.toString())
                        .hasLineCount(1))
                .extracting(rule -> rule.get("alert").asText())
                .containsExactlyElementsOf(
                        findAll("alertname=\"(\\w+)\"", Project.text("deploy/prometheus/alerts-test.yml")));
    }

    @Test
    void panelsFillTheGridWithoutGapsOrOverlaps() {
        assertThat(Dashboards.all()).isNotEmpty().allSatisfy(dashboard -> {
            Set<Integer> cells = new HashSet<>();
            for (JsonNode place : dashboard.findValues("gridPos")) {
                int left = place.get("x").asInt();
                int width = place.get("w").asInt();
                assertThat(left + width).isLessThanOrEqualTo(GRID_COLUMNS);
                for (int cell = 0; cell < width * place.get("h").asInt(); cell++) {
                    int row = place.get("y").asInt() + cell / width;
                    assertThat(cells.add(row * GRID_COLUMNS + left + cell % width))
                            .as("%s overlaps another panel", place)
                            .isTrue();
                }
            }
            assertThat(cells).allMatch(cell -> cell < cells.size());
            assertThat(dashboard.get("panels"))
                    .extracting(panel -> panel.get("id"))
                    .doesNotHaveDuplicates();
        });
    }

    @Test
    void everyDashboardStartsOnAProvisionedSource() {
        JsonNode provisioned =
                Project.yaml("grafana/provisioning/datasources/silt.yml").get("datasources");
        assertThat(Dashboards.all())
                .extracting(dashboard -> dashboard.get("uid"))
                .doesNotHaveDuplicates();
        for (JsonNode dashboard : Dashboards.all()) {
            JsonNode variable = dashboard.at("/templating/list/0");
            assertThat(provisioned)
                    .extracting(source -> source.get("type"), source -> source.get("uid"))
                    .contains(tuple(variable.get("query"), variable.at("/current/value")));
            assertThat(dashboard.findValues("datasource"))
                    .extracting(
                            source -> source.get("type"),
                            source -> source.get("uid").asText())
                    .containsOnly(tuple(
                            variable.get("query"), "${" + variable.get("name").asText() + "}"));
        }
    }
}
