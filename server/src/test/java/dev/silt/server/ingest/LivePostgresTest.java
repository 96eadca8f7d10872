package dev.silt.server.ingest;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.testing.Postgres;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PostgreSQL under a random workload, Debezium, Kafka with three partitions a table, and then Silt. */
class LivePostgresTest extends NodeFixture {
    private static final String SETUP = """
            CREATE TABLE accounts (id integer PRIMARY KEY, balance numeric(12,2) NOT NULL, touched timestamptz);
            CREATE TABLE documents (id integer PRIMARY KEY, version smallint NOT NULL, body text, picture bytea);
            ALTER TABLE documents ALTER body SET STORAGE EXTERNAL, ALTER picture SET STORAGE EXTERNAL;
            CREATE TABLE lines (sku text, day date, price numeric, PRIMARY KEY (sku, day));
            CREATE TABLE journal (note text);
            CREATE TABLE done (id integer PRIMARY KEY);
            INSERT INTO accounts SELECT i, 100 FROM generate_series(0, 29) i;
            INSERT INTO documents SELECT i, 0, repeat('text ' || i, 900), repeat('\\001', 4000)::bytea FROM generate_series(0, 9) i;
            INSERT INTO done VALUES (0)""";
    private static final List<String> COMPARED = List.of(
            "SELECT id, CAST(balance * 100 AS BIGINT), CAST(extract(epoch FROM touched) * 1000 AS BIGINT), tier FROM accounts",
            "SELECT id, version, body, length(picture) FROM documents",
            "SELECT sku, day, CAST(price * 1000 AS BIGINT) FROM lines",
            "SELECT note FROM journal");
    private static final int TRANSACTIONS = 300;

    private final String prefix = kafka().uniqueName("live");
    private final Random random = new Random(1);

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void everyTableEndsEqualToItsSource(boolean wholeTransactions, @TempDir Path postgresFolder) throws Exception {
        try (Postgres postgres = new Postgres(postgresFolder);
                Connection connection = postgres.connect();
                Statement statement = connection.createStatement()) {
            statement.execute(SETUP);
            sql("CREATE SOURCE live WITH (topic_pattern = '%s\\.public\\..*', format = 'debezium'%s)"
                    .formatted(prefix, wholeTransactions ? ", transaction_topic = '" + prefix + ".transaction'" : ""));
            try (Debezium _ = new Debezium(connector(postgres), folder)) {
                eventually(
                        () -> latest(
                                "SELECT count(*) FROM system.tables WHERE name IN ('accounts', 'documents', 'done')"),
                        "[[3]]");
                for (int number = 0; number < TRANSACTIONS; number++) {
                    statement.execute("BEGIN;" + randomChanges(number) + "COMMIT");
                    if (wholeTransactions && number % 8 == 0) {
                        assertThat(sql("SELECT sum(balance) = 3000 FROM accounts"))
                                .isEqualTo("[[true]]");
                    }
                    if (number % 150 == 149) {
                        sql("CHECKPOINT");
                        restart();
                    }
                }
                statement.execute("INSERT INTO done VALUES (1)");
                eventually(() -> latest("SELECT count(*) FROM done"), "[[2]]");
            }
            assertThat(latest("SELECT reason FROM system.dead_letters")).isEqualTo("[]");
            for (String query : COMPARED) {
                List<String> found = new ArrayList<>();
                silt().rows(query)
                        .forEach(row -> found.add(
                                row.valueStream().map(JsonNode::asText).toList().toString()));
                assertThat(found).as(query).isNotEmpty().containsExactlyInAnyOrderElementsOf(rows(statement, query));
            }
        }
    }

    private String randomChanges(int number) {
        StringBuilder changes = new StringBuilder(
                switch (number) {
                    case 100 -> "ALTER TABLE accounts ADD tier integer NOT NULL DEFAULT 3;";
                    case 200 ->
                        "ALTER TABLE documents ALTER version TYPE bigint; UPDATE accounts SET tier = 4 WHERE id % 3 = 0;";
                    case 250 -> "TRUNCATE lines;";
                    default -> "";
                });
        for (int count = 1 + random.nextInt(4); count > 0; count--) {
            int id = random.nextInt(30);
            int other = random.nextInt(30);
            changes.append(
                    switch (random.nextInt(9)) {
                        case 0, 1 ->
                            "UPDATE accounts SET balance = balance - 1.07, touched = date_trunc('second', now()) WHERE id = %d; UPDATE accounts SET balance = balance + 1.07 WHERE id = %d;"
                                    .formatted(id, other);
                        case 2 -> "UPDATE documents SET version = version + 1 WHERE id = %d;".formatted(id);
                        case 3 ->
                            "UPDATE documents SET id = %d WHERE id = %d AND NOT EXISTS (SELECT FROM documents WHERE id = %d);"
                                    .formatted(other, id, other);
                        case 4 ->
                            "INSERT INTO documents VALUES (%d, 0, repeat('é%d', 2000)) ON CONFLICT (id) DO UPDATE SET body = excluded.body;"
                                    .formatted(id, number);
                        case 5 ->
                            "DELETE FROM documents WHERE id = %d; DELETE FROM lines WHERE sku = 's%d';"
                                    .formatted(id, other);
                        case 6 -> "INSERT INTO journal VALUES ('note %d');".formatted(id);
                        default ->
                            "INSERT INTO lines VALUES ('s%d', date '1969-12-20' + %d, %d * 0.125) ON CONFLICT DO NOTHING;"
                                    .formatted(id, other, number);
                    });
        }
        return changes.toString();
    }

    private Map<String, String> connector(Postgres postgres) {
        return Map.ofEntries(
                entry("connector.class", "io.debezium.connector.postgresql.PostgresConnector"),
                entry("database.hostname", "127.0.0.1"),
                entry("database.port", Integer.toString(postgres.port())),
                entry("database.user", "postgres"),
                entry("database.dbname", "postgres"),
                entry("plugin.name", "pgoutput"),
                entry("topic.prefix", prefix),
                entry("provide.transaction.metadata", "true"),
                entry("skipped.operations", "none"),
                entry("poll.interval.ms", "20"),
                entry("converter.replace.null.with.default", "false"));
    }

    private static List<String> rows(Statement statement, String query) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (ResultSet result = statement.executeQuery(query)) {
            while (result.next()) {
                List<String> row = new ArrayList<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(result.getString(column));
                }
                rows.add(row.toString());
            }
        }
        return rows;
    }
}
