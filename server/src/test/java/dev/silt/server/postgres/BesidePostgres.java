package dev.silt.server.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.TestNode;
import dev.silt.server.testing.Postgres;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** For tests that ask Silt and a real PostgreSQL the same. Both have the same tables. */
abstract class BesidePostgres {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    static final String COLUMNS = "id, flag, small, large, single, wide, price, huge, code, note, raw, born, clock, "
            + "stamp, instant, token, document";

    private static final String TABLES = """
            CREATE TABLE every (id INTEGER PRIMARY KEY, flag BOOLEAN, small SMALLINT, large BIGINT, single REAL,
              wide DOUBLE PRECISION, price DECIMAL(12,2), huge DECIMAL(38,9), code VARCHAR(5), note TEXT, raw BYTEA,
              born DATE, clock TIME, stamp TIMESTAMP(3), instant TIMESTAMPTZ, token UUID, document JSON);
            INSERT INTO every (id) VALUES (0);
            INSERT INTO every VALUES
              (1, true, -32768, -9223372036854775808, 0.1, 0.1, -0.05, -99999999999999999999999999999.999999999, 'añ😀',
               '', '\\x00ff', '0044-03-15 BC', '24:00', '-infinity', 'infinity', '00000000-0000-0000-0000-000000000000',
               '{"a": [1, null]}'),
              (2, false, 32767, 9223372036854775807, 'NaN', '-Infinity', 0, 0.000000001, ' ', e'a\\n''b', '',
               '5874897-12-31', '00:00:00.000001', '1999-12-31 23:59:59.999', '2024-07-01 12:00:00.123456+05:30',
               'ffffffff-ffff-4fff-8fff-fffffffffffe', '"é"'),
              (3, true, 0, 0, 3.4e38, 1e-300, 10000, 100000000.0001, 'abcde', 'NULL', 'x', '2000-01-01', '12:34:56.5',
               '0001-01-01', '1890-01-01 00:00Z', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'null');
            CREATE TABLE "Line Items" (note TEXT, line INTEGER, "order" BIGINT, amount INTEGER NOT NULL DEFAULT 1,
              PRIMARY KEY ("order", line));
            CREATE TABLE keyless (n INTEGER);
            CREATE VIEW prices AS SELECT id, price FROM every""";

    private static Postgres postgres;

    /** What a client does, and what it saw. */
    interface Visit {
        List<String> at(int port) throws Exception;
    }

    @BeforeAll
    static void startPostgres(@TempDir Path folder) throws Exception {
        postgres = new Postgres(folder);
        assertSame(port -> {
            try (WireClient client = WireClient.loggedIn(port)) {
                List<String> answers = client.query(TABLES);
                assertThat(answers).as(client.lastError()).endsWith("C CREATE VIEW", "Z I");
                return answers;
            }
        });
    }

    @AfterAll
    static void stopPostgres() throws IOException {
        if (postgres != null) {
            postgres.close();
        }
    }

    static void assertSame(Visit visit) throws Exception {
        String expected = String.join("\n", visit.at(postgres.port()));
        assertThat(String.join("\n", visit.at(SILT.node().postgresPort())))
                .isNotBlank()
                .isEqualTo(expected);
    }
}
