package dev.silt.api.csv;

import static dev.silt.api.input.RecordedTable.DETECT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.RecordedTable;
import dev.silt.api.input.Upload;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.QuoteMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvReaderTest {
    private static final TableSchema PRODUCTS = TableSchema.create(
            "products",
            List.of(
                    Column.of("product_id", DataType.INTEGER),
                    Column.of("name", DataType.VARCHAR),
                    Column.of("price", DataType.decimal(10, 2))),
            List.of("product_id"),
            List.of());
    private static final String CLEAN = "product_id,name,price\n1,Café 😀,2.50\n2,,10\n";
    private static final List<List<Object>> CLEAN_ROWS = List.of(
            Arrays.asList(1L, "Café 😀", new BigDecimal("2.50")), Arrays.asList(2L, null, new BigDecimal("10.00")));

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "\uFEFF" + CLEAN,
                "1,Café 😀,2.50\n2,,10",
                "product_id,name,price\r\n1,Café 😀,2.50\r\n2,,10\r\n",
                "product_id,name,price\r1,Café 😀,2.50\r2,,10\r",
                "1|Café 😀|2.50|\n2||10|\n",
                "product_id|name|price\n1|Café 😀|2.50|\n2||10|\n",
                "1\tCafé 😀\t2.50\n2\t\t10\n",
                "product_id;name;price\n1;Café 😀;2,50\n2;;10\n",
                "sep=;\nproduct_id;name;price\n1;Café 😀;2.50\n2;;10\n",
                " Product ID , NAME,Price\n 1 ,Café 😀, 2.50\n2,,10\n",
                "product_id, name, price\n1, Café 😀, 2.50\n2, , 10\n",
                "price,product_id,name\n2.50,1,Café 😀\n10,2,\n",
                "\n\nproduct_id,name,price\n\n1,Café 😀,2.50\n,,\n  \n2,,10\n,,\n\n",
                "Price list,,\n,,\n" + CLEAN,
                "Price\nSpring, all shops\n" + CLEAN,
                ",product_id,name,price,,\n,1,Café 😀,2.50,,\n,2,,10,,\n",
                "\"product_id\",\"name\",\"price\"\n\"1\",\"Café 😀\",\"2,50\"\n\"2\",,\"10\"\n"
            })
    void readsTheSameRowsHoweverTheyWereSaved(String file) throws IOException {
        assertThat(read(file.getBytes(UTF_8), PRODUCTS, DETECT, 16)).isEqualTo(CLEAN_ROWS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM"})
    void detectsWideEncodingsInsideGzip(String encoding) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(CLEAN.getBytes(Charset.forName(encoding)));
        }
        assertThat(read(packed.toByteArray(), PRODUCTS, DETECT, 64)).isEqualTo(CLEAN_ROWS);
    }

    @Test
    void asksForACodePageRatherThanGuessIt() throws IOException {
        byte[] file = "1,Café,NA\n".getBytes(ISO_8859_1);
        assertThat(failure(file, DETECT)).hasMessageContaining("windows-1252");
        ImportOptions named = new ImportOptions(null, null, null, Charset.forName("windows-1252"), null, null, "NA");
        assertThat(read(file, PRODUCTS, named, 64)).containsExactly(Arrays.asList(1L, "Café", null));
    }

    @Test
    void skipsADeclaredHeaderWithForeignNamesAndKeepsADeniedOne() throws IOException {
        ImportOptions declared = new ImportOptions(null, null, true, null, null, null, "");
        assertThat(read(CLEAN.replace("product_id,name,price", "a,b,c").getBytes(UTF_8), PRODUCTS, declared, 64))
                .isEqualTo(CLEAN_ROWS);
        ImportOptions denied = new ImportOptions(null, null, false, null, null, null, "");
        assertThat(read("1,name,\n".getBytes(UTF_8), PRODUCTS, denied, 64))
                .containsExactly(Arrays.asList(1L, "name", null));
    }

    static Stream<Arguments> mistakes() {
        String rows = "1,\"two\nlines\",1\r\n\n".repeat(50);
        return Stream.of(
                Arguments.of(rows + "2,b,cheap\n3,c,dear\n", ErrorCode.INVALID_VALUE, 151, 3, "\"price\""),
                Arguments.of(CLEAN + "3000000000,c,1\n", ErrorCode.OUT_OF_RANGE, 4, 1, "\"product_id\""),
                Arguments.of(CLEAN + ",c,1\n", ErrorCode.NOT_NULL_VIOLATION, 4, 1, "\"product_id\""),
                Arguments.of(CLEAN + "3,c\n", ErrorCode.INVALID_VALUE, 4, 3, "2 fields where 3"),
                Arguments.of(CLEAN + "3,c,4,\n", ErrorCode.INVALID_VALUE, 4, 4, "4 fields where 3"),
                Arguments.of("1|a|1|\n2|b|2|\n3|c|3|4\n", ErrorCode.INVALID_VALUE, 3, 4, "no column"),
                Arguments.of(CLEAN + "3,\"open,1\n4,d,1\n", ErrorCode.INVALID_VALUE, 4, 2, "never closed"),
                Arguments.of(CLEAN + "3,\"a\"b,1\n", ErrorCode.INVALID_VALUE, 4, 2, "closing quote"),
                Arguments.of("1;a;1,250\n", ErrorCode.INVALID_VALUE, 1, 3, "decimal"),
                Arguments.of("1;a;2,5\n2;b;1.250\n", ErrorCode.INVALID_VALUE, 2, 3, "thousands"),
                Arguments.of("product_id,name,cost\n1,a,1\n", ErrorCode.UNKNOWN_COLUMN, 1, 3, "\"cost\""),
                Arguments.of("product_id,name,NAME\n1,a,b\n", ErrorCode.AMBIGUOUS_NAME, 1, 3, "twice"),
                Arguments.of("name,price\na,1\n", ErrorCode.NOT_NULL_VIOLATION, 1, 1, "primary key"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void placesTheFirstMistake(String file, ErrorCode code, int line, int column, String cause) {
        SiltException failure = failure(file.getBytes(UTF_8), DETECT);
        assertThat(failure).hasMessageContaining(cause);
        assertThat(failure.code()).isEqualTo(code);
        assertThat(failure.position()).isEqualTo(new SiltException.Position(line, column));
    }

    @Test
    void refusesToChooseBetweenTwoDelimitersThatFit() {
        assertThat(failure("1,a;b,c;2\n".getBytes(UTF_8), DETECT)).hasMessageContaining("both ',' and ';'");
    }

    @Test
    void refusesAnEmptyFileButNotOneWithOnlyAHeader() throws IOException {
        assertThat(failure(new byte[0], DETECT)).hasMessageContaining("empty");
        assertThat(read("product_id,name\n".getBytes(UTF_8), PRODUCTS, DETECT, 64))
                .isEmpty();
    }

    @Test
    void boundsARunawayQuote() {
        SiltException failure = failure((CLEAN + "3,\"" + "x".repeat(Limits.RECORD_BYTES)).getBytes(UTF_8), DETECT);
        assertThat(failure.code()).isEqualTo(ErrorCode.LIMIT_EXCEEDED);
        assertThat(failure.position()).isEqualTo(new SiltException.Position(4, 1));
    }

    @Test
    void agreesWithCommonsCsvWhereverTheChunksEnd() throws IOException {
        List<String> pieces =
                List.of("a", "b c", ",", ";", "|", "\t", "\"", "\"\"", "\n", "\r", "\r\n", "é", "😀", "-");
        for (int seed = 0; seed < 400; seed++) {
            Random random = new Random(seed);
            int width = 2 + random.nextInt(4);
            char delimiter = ",;|\t".charAt(random.nextInt(4));
            CSVFormat format = CSVFormat.RFC4180
                    .builder()
                    .setDelimiter(delimiter)
                    .setRecordSeparator(List.of("\n", "\r\n", "\r").get(random.nextInt(3)))
                    .setQuoteMode(random.nextBoolean() ? QuoteMode.MINIMAL : QuoteMode.ALL)
                    .get();
            StringBuilder file = new StringBuilder();
            CSVPrinter printer = new CSVPrinter(file, format);
            for (int row = 1 + random.nextInt(60); row > 0; row--) {
                for (int field = 0; field < width; field++) {
                    StringBuilder value = new StringBuilder(field == 0 ? "x" : "");
                    random.ints(1 + random.nextInt(6), 0, pieces.size()).forEach(i -> value.append(pieces.get(i)));
                    printer.print(value);
                }
                printer.println();
                // Printers quote a field with a quote inside; people do not.
                file.append(random.nextInt(5) == 0 ? ("5\" disk" + delimiter).repeat(width - 1) + "z\n" : "");
            }
            List<Column> columns = IntStream.range(0, width)
                    .mapToObj(field -> Column.of("c" + field, DataType.VARCHAR))
                    .toList();
            assertThat(read(
                            file.toString().getBytes(UTF_8),
                            TableSchema.create("t", columns, List.of(), List.of()),
                            new ImportOptions(null, delimiter, false, null, null, null, ""),
                            2 + random.nextInt(100)))
                    .as("seed %d", seed)
                    .isEqualTo(CSVParser.parse(file.toString(), format).stream()
                            .map(record -> List.<Object>copyOf(record.toList()))
                            .toList());
        }
    }

    private static SiltException failure(byte[] file, ImportOptions options) {
        return catchThrowableOfType(SiltException.class, () -> read(file, PRODUCTS, options, 32));
    }

    private static List<List<Object>> read(byte[] file, TableSchema schema, ImportOptions options, int chunkBytes)
            throws IOException {
        return load(file, schema, options, chunkBytes).rows;
    }

    static RecordedTable load(byte[] file, TableSchema schema, ImportOptions options, int chunkBytes)
            throws IOException {
        RecordedTable table = new RecordedTable(schema);
        try (Upload upload = RecordedTable.upload(file, options)) {
            new CsvReader(new ChunkPipeline(ForkJoinPool.commonPool(), chunkBytes, 16L * chunkBytes))
                    .read(upload, options, table);
        }
        return table;
    }
}
