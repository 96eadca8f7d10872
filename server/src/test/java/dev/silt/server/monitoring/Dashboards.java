package dev.silt.server.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.server.testing.Project;
import java.time.Instant;
import java.util.List;

/** The shipped dashboards, and their queries as Grafana would send them. */
public final class Dashboards {
    static final int INTERVAL_SECONDS = 5;

    private Dashboards() {}

    static List<JsonNode> all() {
        return Project.files("grafana/dashboards", ".json").stream()
                .map(Dashboards::read)
                .toList();
    }

    /** The panels' queries that have this field: {@code expr} for Prometheus, {@code rawSql} for Silt. */
    public static List<JsonNode> targets(String field) {
        List<JsonNode> targets = all().stream()
                .flatMap(dashboard -> dashboard.findParents(field).stream())
                .toList();
        assertThat(targets).isNotEmpty();
        return targets;
    }

    /** With every node and source chosen. */
    static String expandPromql(String expression) {
        return requireExpanded(expression
                .replace("$__rate_interval", "1m")
                .replace("$__range", "1h")
                .replaceAll("\\$(instance|source)\\b", ".+"));
    }

    /** The third argument of a time group tells Grafana how to fill gaps, and never reaches the database. */
    public static String expandSql(JsonNode target, Instant from, Instant to) {
        return requireExpanded(target.get("rawSql")
                .asText()
                .replaceAll("\\$__timeFilter\\((\\w+)\\)", "$1 BETWEEN '%s' AND '%s'".formatted(from, to))
                .replaceAll(
                        "\\$__timeGroupAlias\\((\\w+), \\$__interval, 0\\)",
                        "floor(extract(epoch from $1)/%d)*%<d AS \"time\"".formatted(INTERVAL_SECONDS)));
    }

    private static String requireExpanded(String query) {
        assertThat(query).as("a macro or variable that the tests do not know").doesNotContain("$");
        return query;
    }

    private static JsonNode read(String path) {
        try {
            return new JsonMapper().readTree(Project.text(path));
        } catch (JsonProcessingException malformed) {
            throw new AssertionError(path, malformed);
        }
    }
}
