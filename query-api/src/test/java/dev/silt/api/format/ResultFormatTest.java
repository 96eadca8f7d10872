package dev.silt.api.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.UUID;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Test;

class ResultFormatTest {
    private static final List<String> AWKWARD =
            List.of("", " a ", "a,b", "\"", "x\r\ny", "\\", "\u001b[2J\0", "é😀", "=1");

    @Test
    void jsonSpellsEachTypeAsTheInterfaceSays() {
        assertThat(json(DataType.BIGINT, Long.MIN_VALUE, null)).isEqualTo("[-9223372036854775808],[null]");
        assertThat(json(DataType.decimal(38, 10), new BigDecimal("-1234567890123456789012345678.05")))
                .isEqualTo("[-1234567890123456789012345678.0500000000]");
        assertThat(json(DataType.DOUBLE, 0.1, Double.NaN, Double.NEGATIVE_INFINITY))
                .isEqualTo("[0.1],[\"NaN\"],[\"-Infinity\"]");
        assertThat(json(DataType.BOOLEAN, true)).isEqualTo("[true]");
        assertThat(json(DataType.DATE, LocalDate.of(2024, 2, 29))).isEqualTo("[\"2024-02-29\"]");
        assertThat(json(DataType.TIME, LocalTime.of(8, 0, 1, 5000))).isEqualTo("[\"08:00:01.000005\"]");
        assertThat(json(DataType.TIMESTAMPTZ, Instant.EPOCH)).isEqualTo("[\"1970-01-01T00:00:00Z\"]");
        assertThat(json(DataType.VARBINARY, (Object) new byte[] {-1, 0})).isEqualTo("[\"/wA=\"]");
        assertThat(json(DataType.UUID, new UUID(1, 2))).isEqualTo("[\"00000000-0000-0001-0000-000000000002\"]");
        assertThat(json(DataType.JSON, "{\"a\":1}")).isEqualTo("[\"{\\\"a\\\":1}\"]");
    }

    @Test
    void otherParsersReadBackEveryTextAndName() throws IOException {
        JsonMapper mapper = new JsonMapper();
        for (String text : AWKWARD) {
            List<ResultColumn> columns = List.of(new ResultColumn(text, DataType.VARCHAR));
            ValueVector values = Values.single(DataType.VARCHAR, text);

            var json = mapper.readTree(write(ResultFormat.JSON, false, columns, values));
            assertThat(json.at("/columns/0/name").textValue()).isEqualTo(text);
            assertThat(json.at("/rows/0/0").textValue()).isEqualTo(text);
            var line = mapper.readTree(write(ResultFormat.NDJSON, false, columns, values));
            assertThat(line.path(text).textValue()).isEqualTo(text);
            var csv = CSVParser.parse(write(ResultFormat.CSV, false, columns, values), CSVFormat.RFC4180);
            assertThat(csv.stream().map(record -> record.get(0))).containsExactly(text, text);
        }
    }

    @Test
    void ndjsonKeepsBothValuesOfARepeatedName() {
        ResultColumn column = new ResultColumn("n", DataType.BIGINT);
        ValueVector one = Values.single(DataType.BIGINT, 1);
        assertThat(write(ResultFormat.NDJSON, false, List.of(column, column), one, one))
                .isEqualTo("{\"n\":1,\"n_2\":1}\n");
    }

    @Test
    void csvTellsNullFromEmptyAndDisarmsFormulasOnRequest() {
        List<ResultColumn> columns =
                List.of(new ResultColumn("@t", DataType.VARCHAR), new ResultColumn("n", DataType.BIGINT));
        ValueVector texts = Values.vectorOf(DataType.VARCHAR, "", null, "=1+1");
        ValueVector numbers = Values.vectorOf(DataType.BIGINT, 1, null, -3);
        assertThat(write(ResultFormat.CSV, false, columns, texts, numbers)).isEqualTo("@t,n\n\"\",1\n,\n=1+1,-3\n");
        assertThat(write(ResultFormat.CSV, true, columns, texts, numbers))
                .isEqualTo("\uFEFF\"'@t\",\"n\"\n\"\",1\n,\n\"'=1+1\",-3\n");
    }

    @Test
    void tablesAlignAndShowControlCharactersAsText() {
        List<ResultColumn> columns =
                List.of(new ResultColumn("name", DataType.VARCHAR), new ResultColumn("n", DataType.BIGINT));
        ValueVector names = Values.vectorOf(DataType.VARCHAR, "東京", "a\n\u001b", null);
        assertThat(write(ResultFormat.TABLE, false, columns, names, Values.vectorOf(DataType.BIGINT, 1, 200, 3)))
                .isEqualTo("""
                         name    |   n
                        ---------+-----
                         東京    |   1
                         a\\n\\x1b | 200
                         NULL    |   3
                        (3 rows)
                        """);
    }

    private static String json(DataType type, Object... values) {
        String answer =
                write(ResultFormat.JSON, false, List.of(new ResultColumn("v", type)), Values.vectorOf(type, values));
        String start = "{\"columns\":[{\"name\":\"v\",\"type\":\"" + type + "\"}],\"rows\":[";
        String end = "],\"stats\":{\"elapsed_ms\":1.002,\"rows_scanned\":7,\"rows_changed\":0}}\n";
        assertThat(answer).startsWith(start).endsWith(end);
        return answer.substring(start.length(), answer.length() - end.length());
    }

    private static String write(
            ResultFormat format, boolean forSpreadsheet, List<ResultColumn> columns, ValueVector... vectors) {
        TextBuffer out = new TextBuffer();
        ResultWriter writer = format.writer(out, forSpreadsheet);
        writer.begin(columns);
        for (int row = 0; row < vectors[0].size(); row++) {
            writer.rows(vectors, new int[] {row}, 0, 1);
        }
        writer.end(new ScriptResult("SELECT", vectors[0].size(), 7, 0), 1_002_000);
        return out.toString();
    }
}
