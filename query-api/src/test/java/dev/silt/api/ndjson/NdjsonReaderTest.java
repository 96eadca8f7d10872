package dev.silt.api.ndjson;

import static dev.silt.api.input.RecordedTable.DETECT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.silt.api.input.RecordedTable;
import dev.silt.api.input.Upload;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NdjsonReaderTest {
    private static final TableSchema THINGS = TableSchema.create(
            "things",
            List.of(
                    Column.of("thing_id", DataType.INTEGER),
                    Column.of("name", DataType.VARCHAR),
                    Column.of("day", DataType.DATE),
                    Column.of("raw", DataType.VARBINARY)),
            List.of("thing_id"),
            List.of());

    @Test
    void makesTheSameTableFromLinesAnArrayOrUtf16() throws IOException {
        String first = """
                {"id": 9223372036854775808, "code": "12", "price": 0.10, "at": "2024-01-31T08:00:00Z", \
                "more": {"a": [1.000, "é\\n😀", {}, [], null], "b": NaN}, "ok": true}""";
        String second = "{\"PRICE\": 1e2, \"id\": 1, \"code\": \"\\u00e9\\ud83d\\ude00東\", \"more\": 5, \"ok\": null}";
        for (byte[] file : List.of(
                (first + "\r\n \n" + second).getBytes(UTF_8),
                ("[\n" + first + ",\n" + second + "\n]").getBytes(UTF_8),
                (first + "\n" + second + "\n").getBytes(UTF_16))) {
            RecordedTable table = load(file, null);
            assertThat(table.definition())
                    .isEqualTo(
                            "id DECIMAL(38,0), code VARCHAR, price DECIMAL(18,2), at TIMESTAMPTZ, more JSON, ok BOOLEAN");
            assertThat(table.lines)
                    .containsExactly(
                            "9223372036854775808|12|0.10|2024-01-31T08:00:00Z"
                                    + "|{\"a\":[1.000,\"é\\n😀\",{},[],null],\"b\":\"NaN\"}|true",
                            "1|é😀東|100.00|-|5|NULL");
            assertThat(load(file, table.schema()).lines).isEqualTo(table.lines);
        }
    }

    @Test
    void aLateMemberOrValueHasItsSay() throws IOException {
        RecordedTable table = load(("{\"a\":1}\n".repeat(100_000) + "{\"a\":\"x\",\"b\":2}").getBytes(UTF_8), null);
        assertThat(table.definition()).isEqualTo("a VARCHAR, b BIGINT");
        assertThat(table.lines).hasSize(100_001).endsWith("1|-", "x|2");
        assertThat(table.notes).singleElement().asString().contains("\"x\" on line 100001");
    }

    @Test
    void fillsAnExistingTableByLooseNames() throws IOException {
        String file = """
                {"thingId": "1", "Name": {"a": 1}, "day": "03/02/2024", "raw": "/wA="}
                {"thing_id": 2.0, "day": "31/01/2024"}
                """;
        assertThat(load(file.getBytes(UTF_8), THINGS).lines)
                .containsExactly("1|{\"a\":1}|2024-02-03|/wA=", "2|-|2024-01-31|-");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"thing_id": 2.5} | "thing_id"
            {"thing_id": ""} | not a valid INTEGER
            {"thing_id": null} | NOT NULL
            {"name": "a"} | NOT NULL
            {"thing_id": 2, "size": 1} | no column "size"
            {"thing_id": 2, "THING_ID": 3} | twice
            {"thing_id": 2, "day": "01/02/2024"} | dmy or mdy
            {"thing_id": 2, "raw": "*"} | base64
            {"thing_id": 2, "name": "\\ud83d"} | surrogate
            {"thing_id": 2,} | not valid JSON
            {"thing_id": 2, "name": [1 | not valid JSON
            [{"thing_id": 2}] | no object
            """)
    void namesTheLineOfAMistake(String record, String cause) {
        SiltException failure = catchThrowableOfType(
                SiltException.class, () -> load(("{\"thing_id\":1}\n\n" + record).getBytes(UTF_8), THINGS));
        assertThat(failure).hasMessageContaining(cause);
        assertThat(failure.position().line()).isEqualTo(3);
    }

    @Test
    void asksForACodePage() {
        assertThatThrownBy(() -> load("{\"name\":\"café au lait\"}".getBytes(ISO_8859_1), null))
                .hasMessageContaining("windows-1252");
    }

    @Test
    void boundsARecord() {
        String piece = "\"" + "x".repeat(1 << 20) + "\",";
        byte[] file = ("{\"name\":[" + piece.repeat(Limits.RECORD_BYTES >> 20) + "1]}").getBytes(UTF_8);
        assertThatThrownBy(() -> load(file, THINGS)).hasMessageContaining("longer than 64 MiB");
    }

    private static RecordedTable load(byte[] file, TableSchema schema) throws IOException {
        RecordedTable table = new RecordedTable(schema);
        try (Upload upload = RecordedTable.upload(file, DETECT)) {
            NdjsonReader.read(upload, DETECT, table);
        }
        return table;
    }
}
