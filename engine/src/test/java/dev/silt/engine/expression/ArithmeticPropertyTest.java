package dev.silt.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** Compares exact arithmetic and casts with BigDecimal. */
class ArithmeticPropertyTest {
    private final Random random = new Random(11);

    @Test
    void operatorsMatchBigDecimal() {
        int failures = 0;
        for (int round = 0; round < 3000; round++) {
            Input left = new Input(0, type());
            Input right = new Input(1, type());
            Expression expression =
                    FunctionCatalog.call(List.of("+", "-", "*", "%").get(round % 4), List.of(left, right));
            BiFunction<BigDecimal, BigDecimal, BigDecimal> model = switch (round % 4) {
                case 0 -> BigDecimal::add;
                case 1 -> BigDecimal::subtract;
                case 2 -> BigDecimal::multiply;
                default -> (dividend, divisor) -> divisor.signum() == 0 ? null : dividend.remainder(divisor);
            };
            failures += check(expression, left, right, model) ? 0 : 1;
        }
        assertThat(failures).isBetween(100, 1500);
    }

    @Test
    void decimalQuotientsAreTheNearestDoubles() {
        int compared = 0;
        for (int round = 0; round < 2000; round++) {
            Input left = new Input(0, DataType.decimal(1 + random.nextInt(38), random.nextInt(2)));
            Input right = new Input(1, type());
            int size = 1 + random.nextInt(20);
            Selection selection = RandomBatches.selection(random, size);
            Object[] lefts = values(left.type(), size);
            Object[] rights = values(right.type(), size);
            List<ValueVector> columns = List.of(
                    RandomBatches.vector(random, left.type(), lefts, selection),
                    RandomBatches.vector(random, right.type(), rights, selection));
            Evaluator evaluator = new Evaluator(
                    List.of(FunctionCatalog.call("/", List.of(left, right))), RandomBatches.context(random));
            List<Integer> known = RandomBatches.rows(selection).stream()
                    .filter(row -> lefts[row] != null && rights[row] != null)
                    .toList();
            if (known.stream().anyMatch(row -> decimal(rights[row]).signum() == 0)) {
                assertThatThrownBy(() -> evaluator.evaluate(columns::get, selection))
                        .hasMessageContaining("division by zero");
                continue;
            }
            ValueVector result = evaluator.evaluate(columns::get, selection)[0];
            for (int row : RandomBatches.rows(selection)) {
                Double expected = known.contains(row)
                        ? decimal(lefts[row])
                                .divide(decimal(rights[row]), MathContext.DECIMAL128)
                                .doubleValue()
                        : null;
                assertThat(Values.read(DataType.DOUBLE, result, row))
                        .as("%s / %s", lefts[row], rights[row])
                        .isEqualTo(expected);
            }
            compared += known.size();
        }
        assertThat(compared).isGreaterThan(3000);
    }

    @Test
    void castsMatchBigDecimal() {
        for (int round = 0; round < 1500; round++) {
            Input input = new Input(0, type());
            check(Coercion.cast(input, type(), CastMode.ASSIGNMENT), input, input, (value, _) -> value);
        }
    }

    @Test
    void comparisonsMatchBigDecimal() {
        for (int round = 0; round < 1000; round++) {
            Input left = new Input(0, type());
            Input right = new Input(1, type());
            Expression less =
                    Coercion.cast(Forms.compare(Comparator.LESS, left, right), DataType.INTEGER, CastMode.EXPLICIT);
            check(less, left, right, (first, second) -> first.compareTo(second) < 0 ? BigDecimal.ONE : BigDecimal.ZERO);
        }
    }

    /** Returns false if the model, and so the expression, fails. */
    private boolean check(
            Expression expression, Input left, Input right, BiFunction<BigDecimal, BigDecimal, BigDecimal> model) {
        int size = 1 + random.nextInt(80);
        Selection selection = RandomBatches.selection(random, size);
        Object[] lefts = values(left.type(), size);
        Object[] rights = right.equals(left) ? lefts : values(right.type(), size);
        List<ValueVector> columns = List.of(
                RandomBatches.vector(random, left.type(), lefts, selection),
                RandomBatches.vector(random, right.type(), rights, selection));
        Evaluator evaluator = new Evaluator(List.of(expression), RandomBatches.context(random));
        DataType type = expression.type();
        List<BigDecimal> expected = new ArrayList<>();
        for (int row : RandomBatches.rows(selection)) {
            if (lefts[row] == null || rights[row] == null) {
                expected.add(null);
                continue;
            }
            BigDecimal exact = model.apply(decimal(lefts[row]), decimal(rights[row]));
            if (exact == null || !fits(exact.setScale(type.scale(), RoundingMode.HALF_UP), type)) {
                assertThatThrownBy(() -> evaluator.evaluate(columns::get, selection), "%s", expression)
                        .isInstanceOf(SiltException.class);
                return false;
            }
            expected.add(exact.setScale(type.scale(), RoundingMode.HALF_UP));
        }
        ValueVector result = evaluator.evaluate(columns::get, selection)[0];
        assertThat(RandomBatches.rows(selection).stream()
                        .map(row -> decimal(Values.read(type, result, row)))
                        .toList())
                .as("%s", expression)
                .isEqualTo(expected);
        for (int row : RandomBatches.rows(selection)) {
            if (!result.isNull(row) && result instanceof Int64Vector longs) {
                assertThat(longs.get(row)).isBetween(longs.lowerBound(), longs.upperBound());
            } else if (!result.isNull(row) && result instanceof Int128Vector wide && wide.isNarrow()) {
                assertThat(wide.low(row)).isBetween(wide.lowerBound(), wide.upperBound());
            }
        }
        return true;
    }

    private DataType type() {
        int precision = random.nextBoolean()
                ? 1 + random.nextInt(38)
                : List.of(18, 19, 38).get(random.nextInt(3));
        DataType decimal = DataType.decimal(precision, random.nextInt(random.nextBoolean() ? precision + 1 : 2));
        return List.of(DataType.SMALLINT, DataType.INTEGER, DataType.BIGINT, decimal, decimal, decimal)
                .get(random.nextInt(6));
    }

    private Object[] values(DataType type, int size) {
        int bits = List.of(3, 15, 31, 32, 63, 64, 127).get(random.nextInt(7));
        return RandomBatches.values(random, size, () -> {
            BigInteger magnitude =
                    random.nextInt(9) == 0 ? BigInteger.ONE.shiftLeft(bits) : new BigInteger(bits, random);
            BigInteger unscaled = random.nextBoolean() ? magnitude : magnitude.negate();
            while (!fits(new BigDecimal(unscaled, type.scale()), type)) {
                unscaled = unscaled.divide(BigInteger.TWO);
            }
            return type.isInteger() ? (Object) unscaled.longValue() : new BigDecimal(unscaled, type.scale());
        });
    }

    private static boolean fits(BigDecimal value, DataType type) {
        return switch (type.kind()) {
            case SMALLINT -> value.unscaledValue().bitLength() < 16;
            case INTEGER -> value.unscaledValue().bitLength() < 32;
            case BIGINT -> value.unscaledValue().bitLength() < 64;
            default -> value.precision() <= type.precision();
        };
    }

    private static BigDecimal decimal(Object value) {
        return value instanceof Long integer ? BigDecimal.valueOf(integer) : (BigDecimal) value;
    }
}
