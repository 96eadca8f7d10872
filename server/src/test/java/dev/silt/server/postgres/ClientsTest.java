package dev.silt.server.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.testing.Programs;
import java.math.BigDecimal;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What psql and pgjdbc show of Silt, against what they show of PostgreSQL. */
class ClientsTest extends BesidePostgres {
    private interface Use {
        void with(Connection connection, List<String> seen) throws SQLException;
    }

    @Test
    void psqlDescribesTheSameTables() throws Exception {
        assertSame(port -> psql(
                        port,
                        "\\dt",
                        "\\d",
                        "\\dv",
                        "\\di",
                        "\\d every",
                        "\\d \"Line Items\"",
                        "\\d public.key*",
                        "\\d prices",
                        "\\d every_pkey",
                        "\\dp",
                        "\\df",
                        "\\dT")
                .replaceAll("\\|(postgres|silt)\\b", "|owner")
                .lines()
                .toList());
    }

    @Test
    void psqlListsSchemasAndTheDatabase() throws Exception {
        assertThat(psql(SILT.node().postgresPort(), "\\dn", "\\l", "\\dt+ keyless", "\\d+ prices", "\\d+ every"))
                .contains(
                        "public|silt\nsystem|silt",
                        "silt|silt|UTF8|C|C|",
                        "public|keyless|table|silt|permanent||0 bytes|")
                .contains("SELECT id, price FROM every", "price|numeric(12,2)||||main|");
    }

    @Test
    void jdbcReadsTheSameMetadata() throws Exception {
        assertSameUse((connection, seen) -> {
            DatabaseMetaData meta = connection.getMetaData();
            read(meta.getTables(null, "public", "%", null), seen);
            read(meta.getTables(null, "public", "e%", new String[] {"TABLE", "VIEW"}), seen);
            read(meta.getColumns(null, "public", "%", "%"), seen);
            read(meta.getPrimaryKeys(null, "public", null), seen);
            read(meta.getPrimaryKeys(null, null, "Line Items"), seen);
            read(meta.getSchemas(null, "p%ic"), seen);
            read(meta.getImportedKeys(null, "public", "every"), seen);
            read(meta.getIndexInfo(null, "public", "Line Items", false, true), seen);
            assertThat(meta.getSQLKeywords()).contains("ilike");
            assertThat(meta.getTypeInfo().next()).isTrue();
            assertThat(meta.getSchemas().next()).isTrue();
            seen.add(connection.getSchema() + connection.isValid(0) + meta.getDatabaseMajorVersion() / 100);
        });
    }

    @Test
    void jdbcReadsAndWritesTheSameValuesOnceItHasPreparedAStatement() throws Exception {
        assertSameUse((connection, seen) -> {
            connection.setAutoCommit(false);
            try (PreparedStatement insert = connection.prepareStatement(
                            "INSERT INTO every (%s) VALUES (%s?::json)".formatted(COLUMNS, "?, ".repeat(16)));
                    PreparedStatement select =
                            connection.prepareStatement("SELECT * FROM every WHERE id = ANY (?) ORDER BY 1")) {
                // From the fifth run on, the driver names the statement and turns to binary values.
                for (int id = 10; id < 18; id++) {
                    LocalDateTime time = LocalDateTime.of(1995 + id, 2, 28, id, 0, 1, 2_000_000);
                    List<Object> values = List.of(
                            id,
                            true,
                            (short) id,
                            -1L << id,
                            id / 3f,
                            id / 7d,
                            BigDecimal.valueOf(id, 1),
                            BigDecimal.valueOf(-id, 12 - id),
                            "é",
                            "'" + id,
                            new byte[] {0, (byte) -id},
                            time.toLocalDate(),
                            time.toLocalTime(),
                            time,
                            time.atOffset(ZoneOffset.ofHours(id - 14)),
                            new UUID(-id, id),
                            "[" + id + "]");
                    for (int index = 0; index < values.size(); index++) {
                        insert.setObject(index + 1, values.get(index));
                    }
                    seen.add("inserted " + insert.executeUpdate());
                    select.setObject(1, new int[] {0, 1, 3, id});
                    read(select.executeQuery(), seen);
                }
            }
            connection.rollback();
        });
    }

    @Test
    void aJdbcBatchCommitsWholeOrNotAtAll() throws Exception {
        assertSameUse((connection, seen) -> {
            try (PreparedStatement insert = connection.prepareStatement("INSERT INTO keyless VALUES (100 / ?)");
                    Statement plain = connection.createStatement()) {
                for (int first : List.of(1, -5)) {
                    for (int divisor = first; divisor < first + 20; divisor++) {
                        insert.setInt(1, divisor);
                        insert.addBatch();
                    }
                    try {
                        seen.add(Arrays.toString(insert.executeBatch()));
                    } catch (BatchUpdateException failure) {
                        seen.add(failure.getSQLState());
                    }
                }
                seen.add("deleted " + plain.executeUpdate("DELETE FROM keyless"));
            }
        });
    }

    @Test
    void jdbcPreparesAgainAfterATableHasChanged() throws Exception {
        assertSameUse((connection, seen) -> {
            try (Statement plain = connection.createStatement();
                    PreparedStatement select = connection.prepareStatement("SELECT * FROM growing")) {
                plain.execute("CREATE TABLE growing AS SELECT 1 AS a");
                for (int round = 0; round < 8; round++) {
                    if (round == 7) {
                        plain.execute("ALTER TABLE growing ADD b INTEGER DEFAULT 2");
                    }
                    read(select.executeQuery(), seen);
                }
                plain.execute("DROP TABLE growing");
            }
        });
    }

    private static String psql(int port, String... commands) throws Exception {
        List<String> line = new ArrayList<>(List.of(Programs.require("psql").toString(), "--no-psqlrc", "--no-align"));
        line.add("host=127.0.0.1 user=postgres dbname=postgres client_encoding=UTF8 port=" + port);
        Stream.of(commands).forEach(command -> line.add("--command=" + command));
        String output = Programs.output(new ProcessBuilder(line));
        assertThat(output).doesNotContain("ERROR");
        return output;
    }

    private static void assertSameUse(Use use) throws Exception {
        assertSame(port -> {
            List<String> seen = new ArrayList<>();
            try (Connection connection = DriverManager.getConnection(
                    "jdbc:postgresql://127.0.0.1:%d/postgres?user=postgres".formatted(port))) {
                use.with(connection, seen);
            }
            return seen;
        });
    }

    /** Leaves out the database's name, and an index's size. */
    private static void read(ResultSet rows, List<String> seen) throws SQLException {
        try (rows) {
            ResultSetMetaData columns = rows.getMetaData();
            while (rows.next()) {
                List<String> row = new ArrayList<>();
                for (int index = 1; index <= columns.getColumnCount(); index++) {
                    String name = columns.getColumnLabel(index);
                    if (!name.matches(".*_CAT(ALOG)?|PAGES|CARDINALITY")) {
                        Object value = rows.getObject(index);
                        row.add(name + "=" + (value instanceof byte[] bytes ? Arrays.toString(bytes) : value));
                    }
                }
                seen.add(String.join(" ", row));
            }
        }
    }
}
