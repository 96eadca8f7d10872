package dev.silt.engine.function;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Checks files of {@code expression => answer}, once on constants and once on columns. */
class PostgresAnswersTest {
    @TestFactory
    Stream<DynamicTest> answersMatch() {
        return Stream.of("numbers", "casts", "text", "json", "time", "new-york")
                .map(file -> DynamicTest.dynamicTest(file, () -> check(file)));
    }

    private static void check(String file) throws IOException {
        EvaluationContext context = EvaluationContext.defaults()
                .withZone(file.equals("new-york") ? ZoneId.of("America/New_York") : ZoneOffset.UTC);
        List<String> lines;
        try (InputStream in = PostgresAnswersTest.class.getResourceAsStream(file + ".txt")) {
            lines = new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .toList();
        }
        List<String> wrong = new ArrayList<>();
        for (String line : lines) {
            String[] sides = line.split(" => ", 2);
            for (boolean onColumns : new boolean[] {false, true}) {
                String actual = answer(sides[0], sides[1], onColumns, context);
                if (!actual.equals(sides[1])) {
                    wrong.add(line + " but " + actual + (onColumns ? " on columns" : ""));
                    break;
                }
            }
        }
        assertThat(lines).isNotEmpty();
        assertThat(String.join("\n", wrong)).isEmpty();
    }

    private static String answer(String sql, String expected, boolean onColumns, EvaluationContext context) {
        List<ValueVector> columns = new ArrayList<>();
        try {
            Expression expression = TestSql.parse(sql, constant -> {
                if (!onColumns || sql.matches("(round|trunc).*::text")) {
                    return constant;
                }
                columns.add(Values.vectorOf(constant.type(), null, ((Literal) constant).value(), null));
                return new Input(columns.size() - 1, constant.type());
            });
            Selection middleRow = new Selection();
            middleRow.selectAll(3);
            middleRow.rowBuffer()[0] = 1;
            middleRow.rowsChanged(1);
            ValueVector result = new Evaluator(List.of(expression), context).evaluate(columns::get, middleRow)[0];
            if (result.isNull(1)) {
                return "NULL";
            }
            DataType type = expression.type();
            String text = new ValueFormatter(type, ValueFormatter.Style.POSTGRES, context.zone()).toString(result, 1);
            return isSameNumber(type, text, expected) ? expected : "[" + text + "]";
        } catch (SiltException failure) {
            boolean badValue = failure.code() == ErrorCode.INVALID_VALUE || failure.code() == ErrorCode.OUT_OF_RANGE;
            return "ERROR " + (badValue ? "bad value" : failure.code().publicName());
        }
    }

    /** PostgreSQL gives each decimal its own scale, and computes some of our DOUBLE results as decimals. */
    private static boolean isSameNumber(DataType type, String text, String expected) {
        if (!type.isNumeric() || !expected.matches("\\[-?\\d.*") || !text.matches("-?\\d.*")) {
            return false;
        }
        BigDecimal wanted = new BigDecimal(expected.substring(1, expected.length() - 1));
        BigDecimal error = new BigDecimal(text).subtract(wanted).abs();
        return error.compareTo(type.equals(DataType.DOUBLE) ? wanted.abs().movePointLeft(15) : BigDecimal.ZERO) <= 0;
    }
}
