package dev.silt.server.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.server.manual.Page;
import dev.silt.server.monitoring.Dashboards;
import dev.silt.server.testing.Postgres;
import dev.silt.server.testing.Programs;
import dev.silt.server.testing.Project;
import io.debezium.connector.postgresql.PostgresConnector;
import io.debezium.connector.postgresql.PostgresConnectorConfig;
import java.math.BigDecimal;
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
import java.util.Map;
import org.apache.kafka.common.config.ConfigTransformer;
import org.apache.kafka.common.config.provider.EnvVarConfigProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Walks through docs/mirroring-postgresql.md, whose steps are also the Compose stack's. */
class MirroringGuideTest extends NodeFixture {
    private static final Map<String, String> ENVIRONMENT = Map.of("DEBEZIUM_PASSWORD", "it's a secret");
    private static final String STACK = "deploy/compose/";

    private final Page guide = new Page("docs/mirroring-postgresql.md");

    @Test
    void theGuideShowsTheStacksFiles() {
        assertThat(guide.code("sql"))
                .contains(Project.text(STACK + "replication.sql"), Project.text(STACK + "source.sql"));
        assertThat(guide.code("json")).containsExactly(Project.text(STACK + "connector.json"));
    }

    @Test
    void theMirrorAndItsDashboardEqualPostgresql(@TempDir Path postgresFolder) throws Exception {
        Instant start = Instant.now().minusSeconds(1);
        try (Postgres postgres = new Postgres(postgresFolder);
                Connection origin = postgres.connect()) {
            psql(postgres, "--file=" + STACK + "shop.sql", "--command=CALL trade(3)");
            psql(postgres, "--file=" + STACK + "replication.sql");
            Map<String, String> connector = connector(postgres);
            assertThat(new PostgresConnector().validate(connector).configValues())
                    .isNotEmpty()
                    .allSatisfy(setting -> assertThat(setting.errorMessages()).isEmpty());
            assertThat(connector.keySet())
                    .filteredOn(name -> !name.matches("connector\\.class|\\w+\\.converter.*"))
                    .isSubsetOf(PostgresConnectorConfig.ALL_FIELDS.allFieldNames());

            sql(Project.text(STACK + "source.sql").replace("'shop", "'" + connector.get("topic.prefix")));
            try (Debezium _ = new Debezium(connector, folder)) {
                eventually(() -> latest("SELECT count(*) FROM system.tables"), "[[4]]");
                psql(postgres, "--command=CALL trade(27)");
                psql(postgres, "--command=ALTER TABLE products ADD note text DEFAULT 'none'");
                psql(postgres, "--command=UPDATE products SET note = NULL");
                eventually(
                        () -> latest("SELECT count(*) FROM information_schema.columns WHERE column_name = 'note'"),
                        "[[1]]");

                List<String> checks = guide.code("sql").stream()
                        .filter(block -> block.startsWith("SELECT"))
                        .toList();
                assertThat(latest(checks.getFirst())).startsWith("[[\"shop\",\"running\"");
                assertThat(rows(origin, checks.getLast()))
                        .singleElement()
                        .asString()
                        .startsWith("[silt, t");
            }

            List<String> queries = new ArrayList<>();
            List.of("customers", "products", "orders", "order_items")
                    .forEach(table -> queries.add("SELECT * FROM " + table));
            for (JsonNode panel : Dashboards.targets("rawSql")) {
                queries.add(Dashboards.expandSql(panel, start, start.plus(Duration.ofHours(1)))
                        .replace("now()", "TIMESTAMPTZ '" + start + "'"));
            }
            try (Connection mirror = DriverManager.getConnection(
                    "jdbc:postgresql://127.0.0.1:%d/silt?user=test".formatted(node().postgresPort()))) {
                for (String query : queries) {
                    assertThat(rows(mirror, query))
                            .as(query)
                            .isNotEmpty()
                            .containsExactlyInAnyOrderElementsOf(rows(origin, query));
                }
            }
        }
    }

    /** The shipped settings with the password filled in as Kafka Connect does it, aimed at this test's server. */
    private static Map<String, String> connector(Postgres postgres) throws Exception {
        Map<String, String> shipped =
                new JsonMapper().readValue(Project.text(STACK + "connector.json"), new TypeReference<>() {});
        try (EnvVarConfigProvider variables = new EnvVarConfigProvider(ENVIRONMENT)) {
            variables.configure(Map.of());
            Map<String, String> settings = new ConfigTransformer(Map.of("env", variables))
                    .transform(shipped)
                    .data();
            assertThat(settings).containsEntry("database.password", ENVIRONMENT.get("DEBEZIUM_PASSWORD"));
            settings.put("database.hostname", "127.0.0.1");
            settings.put("database.port", Integer.toString(postgres.port()));
            settings.put("database.dbname", "postgres");
            settings.put("topic.prefix", kafka().uniqueName("shop"));
            return settings;
        }
    }

    private static void psql(Postgres postgres, String... arguments) throws Exception {
        ProcessBuilder psql = new ProcessBuilder(
                        Programs.require("psql").toString(),
                        "--no-psqlrc",
                        "--set=ON_ERROR_STOP=1",
                        "postgresql://postgres@127.0.0.1:%d/postgres".formatted(postgres.port()))
                .directory(Project.ROOT.toFile());
        psql.command().addAll(List.of(arguments));
        psql.environment().putAll(ENVIRONMENT);
        Programs.output(psql);
    }

    /** Numbers are compared by their values, whatever their types. */
    private static List<List<Object>> rows(Connection connection, String query) throws SQLException {
        List<List<Object>> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            while (result.next()) {
                List<Object> row = new ArrayList<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    Object value = result.getObject(column);
                    row.add(value instanceof Number ? new BigDecimal(value.toString()).stripTrailingZeros() : value);
                }
                rows.add(row);
            }
        }
        return rows;
    }
}
