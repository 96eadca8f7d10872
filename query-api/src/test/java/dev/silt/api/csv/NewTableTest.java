package dev.silt.api.csv;

import static dev.silt.api.input.RecordedTable.DETECT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.RecordedTable;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** CSV into a table that does not exist yet, and then into the table that it made. */
class NewTableTest {
    private static final String ROWS = "1,\"Zoë, B\",1234.50,2024-01-31\n2,,-2.25,2024-02-03\n";
    private static final String CLEAN = "id,name,price,day\n" + ROWS;

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "\uFEFF" + CLEAN,
                " ID ,Name,PRICE , Day\r\n" + ROWS,
                "Price list,,,\n,,,\n" + CLEAN + ",,,\n\n",
                "Price list, spring\nExported:,2024-05-01\n" + CLEAN,
                "# one, two, three\n" + CLEAN,
                "sep=;\nid;name;price;day\n1;Zoë, B;1234,50;31.01.2024\n2;;-2,25;03.02.2024\n",
                "id;name;price;day\n1;Zoë, B;1.234,50;31/01/2024\n\n2;;2,25-;03/02/2024\n",
                "id\tname\tprice\tday\n1\tZoë, B\t1\u00A0234,50\t31 Jan 2024\n2\t\t\u22122,25\t3-Feb-2024\n",
                "id,name,price,day\n1,\"Zoë, B\",\"1,234.50\",1/31/2024\n2,,(2.25),2/3/2024\n",
                "id,name,price,day\n1,\"Zoë, B\",1.2345e3,\"Jan 31, 2024\"\n2,,-２.２５,2024/02/03\n",
                "id, name, price, day\n1, \"Zoë, B\", 1234.50, 2024-01-31\n2, , -2.25, 2024-02-03\n",
                "id|name|price|day\n1|Zoë, B|1234.50|2024-01-31|\n2||-2.25|2024-02-03|\n",
                ",id,name,price,day,\n,1,\"Zoë, B\",1234.50,2024-01-31,\n,2,,-2.25,2024-02-03,\n"
            })
    void makesTheSameTableHoweverTheFileWasSaved(String file) throws IOException {
        for (Charset charset : List.of(UTF_8, UTF_16)) {
            byte[] bytes = (charset.equals(UTF_8) ? file : file.replace("\uFEFF", "")).getBytes(charset);
            RecordedTable created = CsvReaderTest.load(bytes, null, DETECT, 24);
            assertThat(created.definition())
                    .isEqualToIgnoringCase("id BIGINT, name VARCHAR, price DECIMAL(18,2), day DATE");
            assertThat(created.lines).containsExactly("1|Zoë, B|1234.50|2024-01-31", "2|NULL|-2.25|2024-02-03");
            assertThat(CsvReaderTest.load(bytes, created.schema(), DETECT, 24).lines)
                    .isEqualTo(created.lines);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '/', textBlock = """
            1|9223372036854775807|-9223372036854775808 / BIGINT /
            1|9223372036854775808 / DECIMAL(38,0) /
            1|123456789012345678901234567890123456789 / VARCHAR /
            10|007 / VARCHAR /
            +4930123456|+12025550100 / VARCHAR /
            192.168.100.200|10.100.200.250 / VARCHAR /
            555 123 456|(12) / VARCHAR /
            0.5|12345678901234567.25 / DECIMAL(38,2) / 0.50|12345678901234567.25
            0.30000000000000004|1.5 / DOUBLE /
            0.1000000000000000001|0.2000000000000000000 / DECIMAL(38,19) /
            1.5|NaN|-Infinity / DOUBLE /
            9007199254740993|NaN / VARCHAR /
            1e400|1 / VARCHAR /
            Nan|Inf / VARCHAR /
            2,5|2.5 / VARCHAR /
            TRUE|false / BOOLEAN / true|false
            true|1 / VARCHAR /
            2024-02-29|2023-02-29 / VARCHAR /
            2024-01-31|2024-01-31 08:00 / TIMESTAMP / 2024-01-31T00:00:00|2024-01-31T08:00:00
            2024-01-31T08:00:00+01:00|2024-01-31 08:00:00Z / TIMESTAMPTZ / 2024-01-31T07:00:00Z|2024-01-31T08:00:00Z
            2024-01-31T08:00:00Z|2024-01-31T08:00:00 / VARCHAR /
            2024-01-31T08:00:00.123456789 / VARCHAR /
            31.01.2024 5:30 PM|01.02.2024 08:00:01 / TIMESTAMP / 2024-01-31T17:30:00|2024-02-01T08:00:01
            13-01-2024|01-13-2024 / VARCHAR /
            1.2.24|epoch / VARCHAR /
            08:00:01|23:59:59.5 / TIME /
            0a0a0a0a-0000-4000-8000-00000000000b / UUID /
            """)
    void aTypeLosesNothing(String values, String type, String stored) throws IOException {
        RecordedTable table = create("v\tw\n" + values.replace("|", "\tx\n") + "\tx\n", DETECT);
        assertThat(table.definition()).isEqualTo("v " + type + ", w VARCHAR");
        assertThat(table.lines.stream().map(line -> line.replace("|x", "")))
                .containsExactly((stored == null ? values : stored).split("\\|", -1));
    }

    @Test
    void randomNumbersKeepTheirValue() throws IOException {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            int bits = 1 + random.nextInt(140);
            int maxScale = random.nextInt(24);
            List<String> written = new ArrayList<>();
            for (int row = random.nextInt(8); row >= 0; row--) {
                BigDecimal value = new BigDecimal(new BigInteger(bits, random), random.nextInt(maxScale + 1));
                written.add((random.nextBoolean() ? value : value.negate()).toString());
            }
            List<List<Object>> rows = create("n\n" + String.join("\n", written), DETECT).rows;
            assertThat(rows).hasSameSizeAs(written);
            for (int row = 0; row < rows.size(); row++) {
                assertThat(new BigDecimal(rows.get(row).getFirst().toString()))
                        .as("seed %d", seed)
                        .isEqualByComparingTo(written.get(row));
            }
        }
    }

    @Test
    void aLateValueWidensItsColumnAndIsNamed() throws IOException {
        RecordedTable table = create("a,b\n" + "1,2\n".repeat(100_000) + "1.5,n/a\n", DETECT);
        assertThat(table.definition()).isEqualTo("a DECIMAL(18,1), b VARCHAR");
        assertThat(table.lines).hasSize(100_001).endsWith("1.0|2", "1.5|n/a");
        assertThat(table.notes).singleElement().asString().contains("\"b\"", "\"n/a\" on line 100002");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            a,d|x,05/05/2024|y,01/02/2024 ! 3 ! 2 ! set dates to dmy or mdy
            a;n|x;7|y;1,234 ! 3 ! 2 ! set decimal to point or comma
            a;n|2,5;7|3;1.234 ! 3 ! 2 ! set decimal to point or comma
            a,n|x,"1,2" ! 2 ! 2 ! set decimal to comma
            shop,sales|a,1|b,2|Total,3|, ! 4 ! 1 ! totals
            x,1|y,2 ! 1 ! 2 ! set header to false or true
            a,b|1,2|3|4,5 ! 3 ! 2 ! 1 fields where 2
            a;b;c|1;2|3|4;5;6;7 ! 2 ! 3 ! 2 fields where 3
            a,b|1,2,3|4,5,6 ! 2 ! 3 ! 3 fields where 2
            "a,b|1,2 ! 1 ! 1 ! never closed
            """)
    void refusesWhatIsAmbiguousWithItsPlace(String file, int line, int column, String cure) {
        SiltException failure =
                catchThrowableOfType(SiltException.class, () -> create(file.replace('|', '\n'), DETECT));
        assertThat(failure).hasMessageContaining(cure);
        assertThat(failure.position()).isEqualTo(new SiltException.Position(line, column));
    }

    @Test
    void saysWhyAmountsAreText() throws IOException {
        assertThat(create("name,price\nTotal,$1.50\nb,$2\n", DETECT).notes)
                .containsExactly("column \"price\" is VARCHAR, since \"$1.50\" on line 2 has a unit");
    }

    @Test
    void optionsDecideWhatIsAmbiguous() throws IOException {
        String file = "1,234;01/02/2024;NA;\n";
        RecordedTable european = create(file, new ImportOptions(null, ';', false, null, true, true, "NA"));
        assertThat(european.definition()).isEqualTo("column_1 DECIMAL(18,3), column_2 DATE, column_3 VARCHAR");
        assertThat(european.lines).containsExactly("1.234|2024-02-01|NULL");
        assertThat(create(file, new ImportOptions(null, ';', false, null, false, false, "")).lines)
                .containsExactly("1234|2024-01-02|NA");
    }

    @Test
    void everyColumnGetsANameOfItsOwn() throws IOException {
        assertThat(create(",a,A,a_2\n1,2,3,4\n", DETECT).definition())
                .isEqualTo("column_1 BIGINT, a BIGINT, A_3 BIGINT, a_2 BIGINT");
    }

    @Test
    void asksForACodePageInTheHeaderAndInTheRows() throws IOException {
        for (String file : List.of("é,b\n1,2\n", "a,b\né,2\n")) {
            assertThatThrownBy(() -> CsvReaderTest.load(file.getBytes(ISO_8859_1), null, DETECT, 64))
                    .hasMessageContaining("windows-1252");
        }
        Charset windows = Charset.forName("windows-1252");
        ImportOptions named = new ImportOptions(null, null, null, windows, null, null, "");
        assertThat(CsvReaderTest.load("é,b\n€,2\n".getBytes(windows), null, named, 64).lines)
                .containsExactly("€|2");
    }

    @Test
    void refusesToGuessFromTooLittle() {
        assertThatThrownBy(() -> create("a,b\n", DETECT)).hasMessageContaining("create the table first");
        assertThatThrownBy(() -> create("a,b;c\nd,e;f\n", DETECT)).hasMessageContaining("both ',' and ';'");
    }

    private static RecordedTable create(String file, ImportOptions options) throws IOException {
        return CsvReaderTest.load(file.getBytes(UTF_8), null, options, 4096);
    }
}
