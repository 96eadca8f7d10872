package dev.silt.engine.execution;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.SortKey;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;

/** SQL's comparisons and a few expressions, over boxed values. */
final class RowModel {
    private RowModel() {}

    static int compare(Object left, Object right) {
        return switch (left) {
            case Long number -> number.compareTo((Long) right);
            case Boolean flag -> flag.compareTo((Boolean) right);
            case BigDecimal decimal -> decimal.compareTo((BigDecimal) right);
            case Double number -> Double.compare(number + 0.0, (Double) right + 0.0);
            case UUID uuid -> uuid.toString().compareTo(right.toString());
            default -> Arrays.compareUnsigned(((String) left).getBytes(UTF_8), ((String) right).getBytes(UTF_8));
        };
    }

    static Comparator<List<Object>> order(List<SortKey> keys) {
        Comparator<List<Object>> order = (_, _) -> 0;
        for (SortKey key : keys) {
            Comparator<Object> ascending = RowModel::compare;
            Comparator<Object> values = key.descending() ? ascending.reversed() : ascending;
            order = order.thenComparing(
                    row -> row.get(key.column()),
                    key.nullsFirst() ? Comparator.nullsFirst(values) : Comparator.nullsLast(values));
        }
        return order;
    }

    /** Some columns of a row, as a list that equals another if SQL would group them. */
    static List<Object> key(List<Object> row, List<Integer> columns) {
        List<Object> key = new ArrayList<>(columns.size());
        for (int column : columns) {
            key.add(row.get(column) instanceof Double number ? (Object) (number + 0.0) : row.get(column));
        }
        return key;
    }

    static boolean holds(Expression condition, List<Object> row) {
        return condition == null || Boolean.TRUE.equals(evaluate(condition, row));
    }

    static Object evaluate(Expression expression, List<Object> row) {
        return switch (expression) {
            case Expression.Input input -> row.get(input.index());
            case Expression.Literal literal -> literal.value();
            case Expression.Cast cast -> evaluate(cast.operand(), row);
            case Expression.IsNull test -> evaluate(test.operand(), row) == null;
            // Exact only where it serves as a condition.
            case Expression.And and -> and.operands().stream().allMatch(operand -> holds(operand, row));
            case Expression.Or or -> or.operands().stream().anyMatch(operand -> holds(operand, row));
            case Expression.Comparison comparison -> {
                Object left = evaluate(comparison.left(), row);
                Object right = evaluate(comparison.right(), row);
                yield (left == null || right == null)
                        ? null
                        : comparison.comparator().holds(compare(left, right));
            }
            case Expression.Call sum -> {
                Object left = evaluate(sum.arguments().getFirst(), row);
                Object right = evaluate(sum.arguments().getLast(), row);
                yield (left == null || right == null) ? null : (Long) left + (Long) right;
            }
            default -> throw new IllegalArgumentException("the model lacks " + expression);
        };
    }

    static List<Object> concat(List<Object> left, List<Object> right) {
        List<Object> row = new ArrayList<>(left);
        row.addAll(right);
        return row;
    }
}
