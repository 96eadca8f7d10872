package dev.silt.api.parquet;

import static dev.silt.api.input.RecordedTable.DETECT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.api.input.RecordedTable;
import dev.silt.api.input.Upload;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** DuckDB writes the files, and says what is in them. */
class ParquetReaderTest {
    private static final String MANY_ROWS = """
            SELECT i AS "a.b", CASE WHEN i % 7 > 0 THEN 'row ' || i END AS text, 'kind ' || i % 3 AS kind,
              CASE WHEN i % 5 > 0 THEN (i * -1.25)::DECIMAL(30,2) END AS amount, i % 3 = 0 AS flag,
              CASE WHEN i % 11 > 0 THEN [CASE WHEN (i + n) % 4 > 0 THEN
                {'n': CASE WHEN n <> 1 THEN n END, 'tags': CASE WHEN i % 3 > 0 THEN range(i % 4) END} END
                FOR n IN range(i % 5)] END AS items,
              CASE WHEN i % 2 = 0 THEN {'m': MAP {'k' || i: [i], 'none': NULL}} END AS holder
            FROM range(25000) t(i)""";

    @TempDir
    static Path folder;

    private static Connection duckDb;

    @BeforeAll
    static void connect() throws SQLException {
        duckDb = DriverManager.getConnection("jdbc:duckdb:");
    }

    @AfterAll
    static void disconnect() throws SQLException {
        duckDb.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true | BOOLEAN | true
            (-128)::TINYINT | SMALLINT | -128
            (-32768)::SMALLINT | SMALLINT | -32768
            (-2147483648)::INTEGER | INTEGER | -2147483648
            (-9223372036854775808)::BIGINT | BIGINT | -9223372036854775808
            255::UTINYINT | SMALLINT | 255
            65535::USMALLINT | INTEGER | 65535
            4294967295::UINTEGER | BIGINT | 4294967295
            18446744073709551615::UBIGINT | DECIMAL(20,0) | 18446744073709551615
            0.1::REAL | REAL | 0.1
            'NaN'::DOUBLE | DOUBLE | NaN
            (-1.25)::DECIMAL(4,2) | DECIMAL(4,2) | -1.25
            (-1.25)::DECIMAL(18,3) | DECIMAL(18,3) | -1.250
            '-9999999999999999999999999999.9999999999'::DECIMAL(38,10) | DECIMAL(38,10) | -9999999999999999999999999999.9999999999
            'é😀' | VARCHAR | é😀
            'b'::ENUM('a', 'b') | VARCHAR | b
            '\\xFF\\x00'::BLOB | VARBINARY | /wA=
            DATE '1969-12-31' | DATE | 1969-12-31
            TIME '23:59:59.000001' | TIME | 23:59:59.000001
            TIMESTAMP '1969-12-31 23:59:59.999999' | TIMESTAMP | 1969-12-31T23:59:59.999999
            TIMESTAMP_MS '1969-12-31 23:59:59.999' | TIMESTAMP | 1969-12-31T23:59:59.999
            TIMESTAMP_NS '2024-01-31 08:00:00.000001' | TIMESTAMP | 2024-01-31T08:00:00.000001
            TIMESTAMP '-infinity' | TIMESTAMP | -infinity
            TIMESTAMPTZ '2024-01-31 08:00:00+01' | TIMESTAMPTZ | 2024-01-31T07:00:00Z
            INTERVAL '14 months 3 days 1.5 seconds' | VARCHAR | 1 year 2 mons 3 days 00:00:01.5
            'f0010203-0405-0607-0809-0a0b0c0d0e0f'::UUID | UUID | f0010203-0405-0607-0809-0a0b0c0d0e0f
            '{"a": 1}'::JSON | JSON | {"a": 1}
            [[1.50, NULL], [], NULL] | JSON | [[1.50,null],[],null]
            MAP {1: DATE '2024-01-31'} | JSON | {"1":"2024-01-31"}
            {'a"': '{"b":2}'::JSON, 'c': 'x"'} | JSON | {"a\\"":{"b":2},"c":"x\\""}
            """)
    void keepsEachLogicalType(String value, String type, String text) throws Exception {
        RecordedTable table =
                load(write("SELECT " + value + " AS v UNION ALL SELECT NULL ORDER BY v", "snappy", "V1"), null);
        assertThat(table.definition()).isEqualTo("v " + type);
        assertThat(table.lines).containsExactly(text, "NULL");
    }

    @ParameterizedTest
    @CsvSource({"uncompressed, V1", "snappy, V1", "gzip, V2", "zstd, V2", "lz4, V1"})
    void agreesWithDuckDbOverManyRowGroups(String compression, String version) throws Exception {
        List<String> expected = new ArrayList<>();
        try (Statement statement = duckDb.createStatement();
                ResultSet rows = statement.executeQuery(
                        "SELECT * REPLACE (to_json(items) AS items, to_json(holder) AS holder) FROM (" + MANY_ROWS
                                + ") ORDER BY 1")) {
            while (rows.next()) {
                List<String> values = new ArrayList<>();
                for (int column = 1; column <= 7; column++) {
                    values.add(rows.getString(column) == null ? "NULL" : rows.getString(column));
                }
                expected.add(String.join("|", values));
            }
        }
        RecordedTable table = load(write(MANY_ROWS + " ORDER BY 1", compression, version), null);
        assertThat(table.lines).hasSize(25000).isEqualTo(expected);
    }

    @Test
    void anExistingTableTakesWhatFitsExactly() throws Exception {
        TableSchema schema = TableSchema.create(
                "t",
                List.of(
                        Column.of("order_id", DataType.SMALLINT),
                        Column.of("price", DataType.decimal(5, 2)),
                        Column.of("name", DataType.VARCHAR),
                        Column.of("at", DataType.TIMESTAMPTZ)),
                List.of("order_id"),
                List.of());
        String nanoseconds = "TIMESTAMP_NS '2024-01-31 08:00:00.000001999' AS \"at\"";
        assertThat(load("SELECT 2.5::DOUBLE AS Price, 7::BIGINT AS orderId, 'a'::BLOB AS name, " + nanoseconds, schema)
                        .lines)
                .containsExactly("2.50|7|a|2024-01-31T08:00:00.000001Z");
        assertThatThrownBy(() -> load("SELECT " + nanoseconds, null)).hasMessageContaining("below a microsecond");
        assertThatThrownBy(() -> load("FROM range(40000) t(order_id)", schema))
                .hasMessageContainingAll("row 32769", "order_id", "out of range");
        assertThatThrownBy(() -> load("SELECT 1 AS order_id, 0.125::DOUBLE AS price", schema))
                .hasMessageContainingAll("row 1", "more digits");
        assertThatThrownBy(() -> load("SELECT NULL::INTEGER AS order_id", schema))
                .hasMessageContaining("NOT NULL");
        assertThatThrownBy(() -> load("SELECT 1 AS order_id, 2 AS size", schema))
                .hasMessageContaining("no column \"size\"");
        assertThatThrownBy(() -> load("SELECT 1 AS price", schema)).hasMessageContaining("primary key");
    }

    @Test
    void namesWhatItCannotRead() throws Exception {
        assertThatThrownBy(() -> load(write("SELECT 1 AS a", "brotli", "V1"), null))
                .hasMessageContaining("BROTLI");
        assertThatThrownBy(() -> load("SELECT 1::VARIANT AS a", null)).hasMessageContaining("VARIANT");
        assertThatThrownBy(() -> load("SELECT DATE 'infinity' AS a", null)).hasMessageContaining("out of range");
        assertThat(load("SELECT 1 AS a WHERE false", null).definition()).isEqualTo("a INTEGER");
    }

    @Test
    void reservesMemoryForWhatTheValuesGrowTo() throws Exception {
        RecordedTable table = load("SELECT repeat('x', 100000) AS a FROM range(200)", null);
        assertThat(table.rows).hasSize(200);
        assertThat(table.reservedBytes).isBetween(1L << 20, 32L << 20);
    }

    @Test
    void aDamagedFileIsNeverTakenForABugOfOurs() throws Exception {
        byte[] file = write(MANY_ROWS + " LIMIT 30", "snappy", "V1");
        assertThatThrownBy(() -> load(Arrays.copyOf(file, file.length - 9), null))
                .hasMessageContaining("cut short");
        int refused = 0;
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            byte[] damaged = file.clone();
            damaged[16 + random.nextInt(file.length - 16)] = (byte) random.nextInt();
            try {
                assertThat(load(damaged, null).rows).as("seed %d", seed).hasSize(30);
            } catch (SiltException failure) {
                assertThat(failure.code().category()).isEqualTo(ErrorCode.Category.REQUEST);
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    private static byte[] write(String query, String compression, String version) throws SQLException, IOException {
        Path file = folder.resolve("written.parquet");
        try (Statement statement = duckDb.createStatement()) {
            statement.execute("COPY (%s) TO '%s' (COMPRESSION %s, PARQUET_VERSION %s, ROW_GROUP_SIZE 10000)"
                    .formatted(query, file.toString().replace("'", "''"), compression, version));
        }
        return Files.readAllBytes(file);
    }

    private static RecordedTable load(String query, TableSchema schema) throws SQLException, IOException {
        return load(write(query, "snappy", "V1"), schema);
    }

    private static RecordedTable load(byte[] file, TableSchema schema) throws IOException {
        RecordedTable table = new RecordedTable(schema);
        try (Upload upload = RecordedTable.upload(file, DETECT)) {
            ParquetReader.read(upload, 2, table);
        }
        return table;
    }
}
