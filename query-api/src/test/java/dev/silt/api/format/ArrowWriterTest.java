package dev.silt.api.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Period;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.PeriodDuration;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.util.Text;
import org.apache.arrow.vector.util.ValueVectorUtility;
import org.junit.jupiter.api.Test;

/** Arrow's own reader is the judge. */
class ArrowWriterTest {
    private final TextBuffer out = new TextBuffer();
    private final ResultWriter writer = ResultFormat.ARROW.writer(out, false);

    private record Example(DataType type, String arrowType, Object written, Object read) {}

    private record Result(List<Field> fields, List<List<Object>> columns, List<Integer> batchRows) {}

    @Test
    void everyTypeSurvivesWithNullsSelectionsAndManyBatches() throws IOException {
        BigDecimal wide = new BigDecimal("-123456789012345678901234567.0123456789");
        LocalDateTime timestamp = LocalDateTime.parse("1969-12-31T23:59:59.999999");
        UUID uuid = UUID.fromString("f0010203-0405-0607-0809-0a0b0c0d0e0f");
        List<Example> examples = List.of(
                new Example(DataType.BOOLEAN, "Bool", true, true),
                new Example(DataType.BOOLEAN, "Bool", false, false),
                new Example(DataType.SMALLINT, "Int(16, true)", -32768, Short.MIN_VALUE),
                new Example(DataType.INTEGER, "Int(32, true)", Integer.MIN_VALUE, Integer.MIN_VALUE),
                new Example(DataType.BIGINT, "Int(64, true)", Long.MAX_VALUE, Long.MAX_VALUE),
                new Example(DataType.REAL, "FloatingPoint(SINGLE)", 0.1f, 0.1f),
                new Example(DataType.DOUBLE, "FloatingPoint(DOUBLE)", -0.0, -0.0),
                new Example(
                        DataType.decimal(5, 2), "Decimal(5, 2, 128)", new BigDecimal("-1.5"), new BigDecimal("-1.50")),
                new Example(DataType.decimal(38, 10), "Decimal(38, 10, 128)", wide, wide),
                new Example(DataType.VARCHAR, "Utf8", "é😀\0", new Text("é😀\0")),
                new Example(DataType.VARBINARY, "Binary", new byte[] {-1, 0}, "[-1, 0]"),
                new Example(DataType.DATE, "Date(DAY)", LocalDate.of(1969, 12, 30), -2),
                new Example(DataType.TIME, "Time(MICROSECOND, 64)", LocalTime.of(0, 0, 1, 5000), 1_000_005L),
                new Example(DataType.TIMESTAMP, "Timestamp(MICROSECOND, null)", timestamp, timestamp),
                new Example(DataType.TIMESTAMPTZ, "Timestamp(MICROSECOND, UTC)", Instant.ofEpochSecond(2), 2_000_000L),
                new Example(DataType.JSON, "Utf8", "{}", new Text("{}")),
                new Example(
                        DataType.UUID,
                        "FixedSizeBinary(16)",
                        uuid,
                        "[-16, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]"),
                new Example(
                        DataType.INTERVAL,
                        "Interval(MONTH_DAY_NANO)",
                        new Interval(14, -3, 5),
                        new PeriodDuration(Period.of(0, 14, -3), Duration.ofNanos(5000))));
        writer.begin(examples.stream()
                .map(example -> new ResultColumn("é " + example.type(), example.type()))
                .toList());
        Random random = new Random(1);
        List<Boolean> present = new ArrayList<>();
        for (int batch = 0; batch < 12; batch++) {
            boolean hasNulls = batch % 3 == 1;
            boolean[] isPresent = new boolean[2000];
            for (int row = 0; row < isPresent.length; row++) {
                isPresent[row] = !hasNulls || random.nextBoolean();
            }
            int[] rows =
                    IntStream.range(0, 2000).filter(_ -> random.nextBoolean()).toArray();
            Arrays.stream(rows).forEach(row -> present.add(isPresent[row]));
            write(
                    rows,
                    examples.stream()
                            .map(example -> Values.vectorOf(
                                    example.type(),
                                    IntStream.range(0, 2000)
                                            .mapToObj(row -> isPresent[row] ? example.written() : null)
                                            .toArray()))
                            .toArray(ValueVector[]::new));
        }
        Result result = endAndRead();

        assertThat(result.batchRows()).hasSizeGreaterThan(2);
        for (int i = 0; i < examples.size(); i++) {
            Example example = examples.get(i);
            Field field = result.fields().get(i);
            assertThat(field.getName()).isEqualTo("é " + example.type());
            assertThat(field.getType()).hasToString(example.arrowType());
            assertThat(field.getMetadata())
                    .containsEntry("silt.type", example.type().toString());
            assertThat(result.columns().get(i))
                    .isEqualTo(present.stream()
                            .map(is -> is ? example.read() : null)
                            .toList());
        }
    }

    @Test
    void keepsTheOrderOfSelectedRows() throws IOException {
        writer.begin(List.of(new ResultColumn("n", DataType.BIGINT), new ResultColumn("t", DataType.VARCHAR)));
        write(
                new int[] {0, 2, 3},
                Values.vectorOf(DataType.BIGINT, 1, 2, 3, 4),
                Values.vectorOf(DataType.VARCHAR, "a", "bb", "", "ccc"));
        assertThat(endAndRead().columns())
                .containsExactly(List.of(1L, 3L, 4L), List.of(new Text("a"), new Text(""), new Text("ccc")));
    }

    @Test
    void longStringsMakeShortBatches() throws IOException {
        String text = "x".repeat(ArrowWriter.BATCH_BYTES / 3);
        writer.begin(List.of(new ResultColumn("t", DataType.VARCHAR)));
        write(
                IntStream.range(0, 20).toArray(),
                Values.vectorOf(DataType.VARCHAR, Collections.nCopies(20, text).toArray()));
        Result result = endAndRead();
        assertThat(result.columns().getFirst()).hasSize(20).containsOnly(new Text(text));
        assertThat(result.batchRows()).allMatch(rows -> rows <= 6);
    }

    @Test
    void aStatementWithoutAResultIsAStreamWithoutFields() throws IOException {
        writer.begin(List.of());
        assertThat(endAndRead()).isEqualTo(new Result(List.of(), List.of(), List.of()));
    }

    @Test
    void aFailureIsNotMistakenForTheEnd() {
        writer.begin(List.of(new ResultColumn("t", DataType.VARCHAR)));
        write(new int[] {0}, Values.single(DataType.VARCHAR, "x".repeat(ArrowWriter.BATCH_BYTES)));
        writer.fail(new SiltException(ErrorCode.TIMEOUT, "too slow"));
        assertThatThrownBy(this::read).isInstanceOf(IOException.class).hasMessageContaining("Unexpected end");
        assertThat(out.toString()).endsWith("\n{\"error\":{\"code\":\"timeout\",\"message\":\"too slow\"}}\n");
    }

    @Test
    void refusesAnIntervalThatArrowCannotHold() {
        writer.begin(List.of(new ResultColumn("age", DataType.INTERVAL)));
        ValueVector interval = Values.single(DataType.INTERVAL, new Interval(0, 0, Long.MAX_VALUE / 999));
        assertThatThrownBy(() -> write(new int[] {0}, interval)).hasMessageContainingAll("\"age\"", "292 years");
    }

    private void write(int[] rows, ValueVector... vectors) {
        for (int next = 0; next < rows.length; ) {
            next = writer.rows(vectors, rows, next, rows.length);
        }
    }

    private Result endAndRead() throws IOException {
        writer.end(new ScriptResult("SELECT", 0, 0, 0), 0);
        return read();
    }

    private Result read() throws IOException {
        try (RootAllocator allocator = new RootAllocator();
                ArrowStreamReader reader =
                        new ArrowStreamReader(new ByteArrayInputStream(out.data(), 0, out.length()), allocator)) {
            var batch = reader.getVectorSchemaRoot();
            Result result = new Result(batch.getSchema().getFields(), new ArrayList<>(), new ArrayList<>());
            result.fields().forEach(_ -> result.columns().add(new ArrayList<>()));
            while (reader.loadNextBatch()) {
                ValueVectorUtility.validateFull(batch);
                result.batchRows().add(batch.getRowCount());
                for (int i = 0; i < result.fields().size(); i++) {
                    FieldVector vector = batch.getVector(i);
                    for (int row = 0; row < batch.getRowCount(); row++) {
                        Object value = vector.getObject(row);
                        result.columns().get(i).add(value instanceof byte[] bytes ? Arrays.toString(bytes) : value);
                    }
                }
            }
            return result;
        }
    }
}
