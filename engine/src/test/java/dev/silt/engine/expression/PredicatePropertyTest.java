package dev.silt.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.IsNull;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares random conditions, as filters, values and range tests, with three-valued logic on plain objects. */
class PredicatePropertyTest {
    private static final List<DataType> TYPES = List.of(
            DataType.BIGINT,
            DataType.INTEGER,
            DataType.decimal(5, 1),
            DataType.decimal(30, 2),
            DataType.DOUBLE,
            DataType.VARCHAR,
            DataType.VARCHAR,
            DataType.DATE,
            DataType.TIMESTAMP);

    /** An expression, and what it gives for a row. */
    private record Modelled(Expression expression, Function<Object[], Object> model) {}

    private final Random random = new Random(5);

    @Test
    void filtersAndValuesMatchTheModel() {
        for (int round = 0; round < 700; round++) {
            Modelled condition = condition(3, -1);
            EvaluationContext context = RandomBatches.context(random);
            Filter filter = new Filter(condition.expression(), context);
            Evaluator evaluator = new Evaluator(List.of(condition.expression()), context);
            // Some run long enough for their conjuncts to be reordered.
            for (int batch = 0; batch < (round % 50 == 0 ? 70 : 2); batch++) {
                checkBatch(condition, filter, evaluator);
            }
        }
    }

    @Test
    void rangesNeverHideOrInventAMatch() {
        int pruned = 0;
        int proven = 0;
        for (int round = 0; round < 5000; round++) {
            int column = random.nextInt(TYPES.size());
            Modelled condition = condition(2, column);
            Object[] values = RandomBatches.values(random, 1 + random.nextInt(4), () -> value(column));
            ValueRange range = ValueRange.of(Values.vectorOf(TYPES.get(column), values), 0, values.length);
            range.bounds().setNull(random.nextInt(2), !range.mayHaveValues() || random.nextInt(8) == 0);
            RangePredicate predicate = RangePredicate.of(condition.expression(), EvaluationContext.defaults());
            for (Object value : values) {
                Object[] row = new Object[TYPES.size()];
                row[column] = value;
                boolean passes = Objects.equals(condition.model().apply(row), true);
                assertThat(passes ? predicate.mayMatch(range) : !predicate.mustMatch(range))
                        .as(() -> Expressions.print(condition.expression()) + " on " + value)
                        .isTrue();
            }
            pruned += predicate.mayMatch(range) ? 0 : 1;
            proven += predicate.mustMatch(range) ? 1 : 0;
        }
        assertThat(pruned).isGreaterThan(500);
        assertThat(proven).isGreaterThan(300);
    }

    private void checkBatch(Modelled condition, Filter filter, Evaluator evaluator) {
        int size = 1 + random.nextInt(200);
        Selection selection = RandomBatches.selection(random, size);
        List<Object[]> values = IntStream.range(0, TYPES.size())
                .mapToObj(column -> RandomBatches.values(random, size, () -> value(column)))
                .toList();
        List<ValueVector> columns = IntStream.range(0, TYPES.size())
                .mapToObj(column -> RandomBatches.vector(random, TYPES.get(column), values.get(column), selection))
                .toList();
        IntFunction<Object> model = row -> condition
                .model()
                .apply(values.stream().map(column -> column[row]).toArray());
        List<Integer> rows = RandomBatches.rows(selection);
        ValueVector result = evaluator.evaluate(columns::get, selection)[0];
        assertThat(rows.stream()
                        .map(row -> Values.read(DataType.BOOLEAN, result, row))
                        .toList())
                .as(() -> Expressions.print(condition.expression()))
                .isEqualTo(rows.stream().map(model::apply).toList());
        filter.apply(columns::get, selection);
        assertThat(RandomBatches.rows(selection))
                .as(() -> Expressions.print(condition.expression()))
                .isEqualTo(rows.stream()
                        .filter(row -> Objects.equals(model.apply(row), true))
                        .toList());
    }

    /** A condition on one column, or on any if that is negative. */
    private Modelled condition(int depth, int only) {
        int choice = depth == 0 ? 9 : random.nextInt(7);
        if (choice > 4) {
            return test(only < 0 ? random.nextInt(TYPES.size()) : only, only < 0);
        }
        Modelled first = condition(depth - 1, only);
        if (choice == 0) {
            return new Modelled(
                    new Not(first.expression()),
                    row -> first.model().apply(row) instanceof Boolean value ? !value : null);
        }
        int next = only < 0 && random.nextBoolean()
                ? Expressions.inputs(first.expression()).nextSetBit(0)
                : only;
        Modelled second = condition(depth - 1, next);
        List<Expression> both = List.of(first.expression(), second.expression());
        if (choice == 1) {
            return new Modelled(
                    Forms.coalesce(both),
                    row -> first.model().apply(row) instanceof Boolean value
                            ? value
                            : second.model().apply(row));
        }
        boolean deciding = choice == 2;
        return new Modelled(
                deciding ? new Or(both) : new And(both),
                row -> junction(
                        Arrays.asList(first.model().apply(row), second.model().apply(row)), deciding));
    }

    private Modelled test(int column, boolean otherColumns) {
        Modelled operand = operand(column, otherColumns);
        Modelled other = otherColumns && random.nextInt(4) == 0 ? operand(kin(column), true) : constant(kin(column));
        switch (random.nextInt(8)) {
            case 0 -> {
                return new Modelled(
                        new IsNull(operand.expression()), row -> operand.model().apply(row) == null);
            }
            case 1 -> {
                List<Modelled> items = List.of(other, constant(column), constant(column), constant(column));
                return new Modelled(
                        Forms.in(
                                operand.expression(),
                                items.stream().map(Modelled::expression).toList()),
                        row -> junction(
                                items.stream()
                                        .map(item -> compare(Comparator.EQUAL, operand, item, row))
                                        .toList(),
                                true));
            }
            case 2 -> {
                return new Modelled(
                        Forms.isDistinct(operand.expression(), other.expression()),
                        row -> compare(Comparator.NOT_EQUAL, operand, other, row) instanceof Boolean differs
                                ? differs
                                : (operand.model().apply(row) == null)
                                        != (other.model().apply(row) == null));
            }
            default -> {
                if (TYPES.get(column).equals(DataType.VARCHAR) && random.nextBoolean()) {
                    return like(operand);
                }
                Comparator comparator = List.of(Comparator.values()).get(random.nextInt(6));
                Modelled left = random.nextInt(4) == 0 ? other : operand;
                Modelled right = left.equals(other) ? operand : other;
                return new Modelled(
                        Forms.compare(comparator, left.expression(), right.expression()),
                        row -> compare(comparator, left, right, row));
            }
        }
    }

    private Modelled like(Modelled operand) {
        String pattern = word("aab%%%_é", 5);
        boolean ignoreCase = random.nextInt(3) == 0;
        Pattern regex = Pattern.compile(
                (ignoreCase ? "(?i)" : "") + pattern.replace("%", ".*").replace('_', '.'));
        return new Modelled(
                FunctionCatalog.call(
                        ignoreCase ? "ilike" : "like", List.of(operand.expression(), new Untyped(pattern))),
                row -> operand.model().apply(row) instanceof String text
                        ? regex.matcher(text).matches()
                        : null);
    }

    private Modelled operand(int column, boolean otherColumns) {
        Input input = new Input(column, TYPES.get(column));
        if (otherColumns && random.nextInt(6) == 0) {
            Modelled condition = condition(0, random.nextBoolean() ? column : -1);
            Modelled otherwise = constant(column);
            return new Modelled(
                    Forms.caseWhen(List.of(condition.expression()), List.of(input), otherwise.expression()),
                    row -> Objects.equals(condition.model().apply(row), true)
                            ? row[column]
                            : otherwise.model().apply(row));
        }
        if (input.type().equals(DataType.TIMESTAMP) && random.nextBoolean()) {
            return new Modelled(
                    Coercion.cast(input, DataType.DATE, CastMode.EXPLICIT),
                    row -> row[column] instanceof LocalDateTime time ? time.toLocalDate() : null);
        }
        if (input.type().equals(DataType.VARCHAR) && random.nextInt(4) == 0) {
            return new Modelled(
                    FunctionCatalog.call("reverse", List.of(input)),
                    row -> row[column] instanceof String text
                            ? new StringBuilder(text).reverse().toString()
                            : null);
        }
        return new Modelled(input, row -> row[column]);
    }

    private Modelled constant(int column) {
        Object value = random.nextInt(15) == 0 ? null : value(column);
        return new Modelled(new Literal(TYPES.get(column), value), _ -> value);
    }

    /** A column that can be compared with this one. */
    private int kin(int column) {
        return column < 4 ? random.nextInt(4) : column == 4 ? 4 : (column < 7 ? 5 : 7) + random.nextInt(2);
    }

    private Object value(int column) {
        long small = random.nextInt(9) - 4L;
        return switch (TYPES.get(column).kind()) {
            case BIGINT -> Math.abs(small) < 4 ? small : small < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
            case INTEGER -> small;
            case DECIMAL ->
                BigDecimal.valueOf(small * 5, column == 3 && small == 4 ? -22 : 1)
                        .setScale(TYPES.get(column).scale());
            case DOUBLE ->
                List.of(Double.NEGATIVE_INFINITY, -1.5, -0.0, 0.0, 1.0, Double.POSITIVE_INFINITY, Double.NaN)
                        .get(random.nextInt(7));
            case DATE -> LocalDate.ofEpochDay(small / 2);
            case TIMESTAMP ->
                LocalDate.EPOCH.atStartOfDay().plusHours(12 * small).minusNanos(1000L * random.nextInt(2));
            default -> word("aaAbé", random.nextInt(10) == 0 ? 90 : 4);
        };
    }

    private String word(String letters, int limit) {
        return random.ints(random.nextInt(limit), 0, letters.length())
                .mapToObj(at -> letters.substring(at, at + 1))
                .collect(Collectors.joining());
    }

    private static Object junction(List<Object> values, boolean deciding) {
        return values.contains(deciding)
                ? (Object) deciding
                : values.stream().anyMatch(Objects::isNull) ? null : (Object) !deciding;
    }

    private static Object compare(Comparator comparator, Modelled left, Modelled right, Object[] row) {
        Object first = left.model().apply(row);
        Object second = right.model().apply(row);
        if (first == null || second == null) {
            return null;
        }
        int order = switch (first) {
            case String text -> text.compareTo((String) second);
            case Double number -> Double.compare(number + 0.0, (Double) second + 0.0);
            case Number number -> new BigDecimal(number.toString()).compareTo(new BigDecimal(second.toString()));
            default -> moment(first).compareTo(moment(second));
        };
        return switch (comparator) {
            case EQUAL -> order == 0;
            case NOT_EQUAL -> order != 0;
            case LESS -> order < 0;
            case LESS_OR_EQUAL -> order <= 0;
            case GREATER -> order > 0;
            case GREATER_OR_EQUAL -> order >= 0;
        };
    }

    private static LocalDateTime moment(Object value) {
        return value instanceof LocalDate date ? date.atStartOfDay() : (LocalDateTime) value;
    }
}
