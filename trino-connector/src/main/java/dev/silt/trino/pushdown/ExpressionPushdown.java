package dev.silt.trino.pushdown;

import static io.trino.spi.expression.StandardFunctions.ADD_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.AND_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.BETWEEN_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.CAST_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.EQUAL_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.GREATER_THAN_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.GREATER_THAN_OR_EQUAL_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.IDENTICAL_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.IN_PREDICATE_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.IS_NULL_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.LESS_THAN_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.LESS_THAN_OR_EQUAL_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.LIKE_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.MULTIPLY_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.NOT_EQUAL_OPERATOR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.NOT_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.OR_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.SUBTRACT_FUNCTION_NAME;
import static io.trino.spi.type.BigintType.BIGINT;
import static io.trino.spi.type.IntegerType.INTEGER;
import static io.trino.spi.type.SmallintType.SMALLINT;

import dev.silt.trino.table.Literals;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.Sql;
import dev.silt.trino.table.Types;
import io.airlift.slice.Slice;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.expression.Call;
import io.trino.spi.expression.ConnectorExpression;
import io.trino.spi.expression.Constant;
import io.trino.spi.expression.FunctionName;
import io.trino.spi.expression.Variable;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarcharType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Translates the expressions that give the same value in both systems and can fail in neither. So it does not matter
 * which rows Silt computes them for.
 */
final class ExpressionPushdown {
    /** Well within Silt's limits on a statement. */
    private static final int MAX_DEPTH = 32;

    private static final int MAX_OPERANDS = 500;
    private static final Map<Type, Integer> INTEGER_DIGITS = Map.of(SMALLINT, 5, INTEGER, 10, BIGINT, 19);
    private static final Map<FunctionName, String> CONNECTIVES =
            Map.of(AND_FUNCTION_NAME, " AND ", OR_FUNCTION_NAME, " OR ");
    private static final Map<FunctionName, String> TESTS =
            Map.of(NOT_FUNCTION_NAME, "(NOT ?)", IS_NULL_FUNCTION_NAME, "(? IS NULL)");
    private static final Map<FunctionName, String> COMPARISONS = Map.of(
            EQUAL_OPERATOR_FUNCTION_NAME, "(? = ?)",
            NOT_EQUAL_OPERATOR_FUNCTION_NAME, "(? <> ?)",
            LESS_THAN_OPERATOR_FUNCTION_NAME, "(? < ?)",
            LESS_THAN_OR_EQUAL_OPERATOR_FUNCTION_NAME, "(? <= ?)",
            GREATER_THAN_OPERATOR_FUNCTION_NAME, "(? > ?)",
            GREATER_THAN_OR_EQUAL_OPERATOR_FUNCTION_NAME, "(? >= ?)",
            IDENTICAL_OPERATOR_FUNCTION_NAME, "(? IS NOT DISTINCT FROM ?)",
            BETWEEN_FUNCTION_NAME, "(? BETWEEN ? AND ?)");
    private static final Map<FunctionName, String> ARITHMETIC =
            Map.of(ADD_FUNCTION_NAME, "? + ?", SUBTRACT_FUNCTION_NAME, "? - ?", MULTIPLY_FUNCTION_NAME, "? * ?");

    private final Map<String, ColumnHandle> assignments;

    ExpressionPushdown(Map<String, ColumnHandle> assignments) {
        this.assignments = assignments;
    }

    SiltColumn column(String variable) {
        return (SiltColumn) Objects.requireNonNull(assignments.get(variable), variable);
    }

    Optional<Sql> translate(ConnectorExpression expression) {
        return translate(expression, 0);
    }

    /** Of an integer or a decimal. */
    static int digits(Type type) {
        return type instanceof DecimalType decimal
                ? decimal.getPrecision()
                : Objects.requireNonNull(INTEGER_DIGITS.get(type));
    }

    private Optional<Sql> translate(ConnectorExpression expression, int depth) {
        return switch (expression) {
            case Variable variable -> Optional.of(column(variable.getName()).value());
            case Constant constant
            when constant.getValue() != null -> Literals.of(constant.getType(), constant.getValue());
            case Constant _ ->
                Types.toSilt(expression.getType()).map(_ -> Types.cast(Sql.of("NULL"), expression.getType()));
            case Call call when depth < MAX_DEPTH -> call(call, depth + 1);
            default -> Optional.empty();
        };
    }

    private Optional<Sql> call(Call call, int depth) {
        FunctionName function = call.getFunctionName();
        List<ConnectorExpression> arguments = call.getArguments();
        if (CONNECTIVES.containsKey(function)) {
            return all(arguments, depth).map(all -> Sql.format("(?)", Sql.join(CONNECTIVES.get(function), all)));
        } else if (TESTS.containsKey(function)) {
            return fill(TESTS.get(function), arguments, depth);
        } else if (COMPARISONS.containsKey(function) && comparesAlike(arguments)) {
            return fill(COMPARISONS.get(function), arguments, depth);
        } else if (ARITHMETIC.containsKey(function) && keepsEveryDigit(call)) {
            return fill(ARITHMETIC.get(function), arguments, depth).map(value -> Types.cast(value, call.getType()));
        } else if (function.equals(CAST_FUNCTION_NAME)
                && widens(arguments.getFirst().getType(), call.getType())) {
            return translate(arguments.getFirst(), depth).map(value -> Types.cast(value, call.getType()));
        } else if (function.equals(IN_PREDICATE_FUNCTION_NAME) && arguments.get(1) instanceof Call list) {
            return in(arguments.getFirst(), list.getArguments(), depth);
        } else if (function.equals(LIKE_FUNCTION_NAME) && arguments.size() == 2) {
            return like(arguments.getFirst(), arguments.get(1), depth);
        }
        return Optional.empty();
    }

    private Optional<Sql> in(ConnectorExpression value, List<ConnectorExpression> candidates, int depth) {
        List<ConnectorExpression> operands = new ArrayList<>(List.of(value));
        operands.addAll(candidates);
        return all(operands, depth)
                .filter(_ -> comparesAlike(operands))
                .map(all -> Sql.format("(? IN (?))", all.getFirst(), Sql.join(", ", all.subList(1, all.size()))));
    }

    /** A backslash is a plain character for Trino, and an escape for Silt. */
    private Optional<Sql> like(ConnectorExpression value, ConnectorExpression pattern, int depth) {
        if (!(pattern instanceof Constant constant && constant.getValue() instanceof Slice bytes)) {
            return Optional.empty();
        }
        return Literals.text(bytes)
                .flatMap(text -> translate(value, depth)
                        .map(subject -> Sql.format("(? LIKE ?)", subject, Sql.parameter(text.replace("\\", "\\\\")))));
    }

    private Optional<Sql> fill(String template, List<ConnectorExpression> arguments, int depth) {
        return all(arguments, depth).map(all -> Sql.format(template, all.toArray(Sql[]::new)));
    }

    private Optional<List<Sql>> all(List<ConnectorExpression> expressions, int depth) {
        List<Sql> translated = expressions.stream()
                .limit(MAX_OPERANDS)
                .flatMap(expression -> translate(expression, depth).stream())
                .toList();
        return translated.size() == expressions.size() ? Optional.of(translated) : Optional.empty();
    }

    private static boolean comparesAlike(List<ConnectorExpression> operands) {
        Type first = operands.getFirst().getType();
        return !Types.hasNaN(first)
                && operands.stream()
                        .allMatch(operand -> Types.toSilt(operand.getType()).equals(Types.toSilt(first)));
    }

    /** Beyond 38 digits both systems round or fail, and not alike. */
    private static boolean keepsEveryDigit(Call call) {
        if (!(call.getType() instanceof DecimalType result
                && call.getArguments().get(0).getType() instanceof DecimalType left
                && call.getArguments().get(1).getType() instanceof DecimalType right)) {
            return false;
        }
        if (call.getFunctionName().equals(MULTIPLY_FUNCTION_NAME)) {
            return result.getScale() == left.getScale() + right.getScale()
                    && result.getPrecision() >= left.getPrecision() + right.getPrecision();
        }
        return result.getScale() == Math.max(left.getScale(), right.getScale())
                && wholeDigits(result) > Math.max(wholeDigits(left), wholeDigits(right));
    }

    private static boolean widens(Type from, Type to) {
        if (from instanceof VarcharType source && to instanceof VarcharType target) {
            return target.getLength().orElse(Integer.MAX_VALUE)
                    >= source.getLength().orElse(Integer.MAX_VALUE);
        } else if (from instanceof DecimalType source && to instanceof DecimalType target) {
            return target.getScale() >= source.getScale() && wholeDigits(target) >= wholeDigits(source);
        }
        return INTEGER_DIGITS.containsKey(from)
                && (INTEGER_DIGITS.containsKey(to) || to instanceof DecimalType)
                && wholeDigits(to) >= wholeDigits(from);
    }

    private static int wholeDigits(Type type) {
        return digits(type) - (type instanceof DecimalType decimal ? decimal.getScale() : 0);
    }
}
