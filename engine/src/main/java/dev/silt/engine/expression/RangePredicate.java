package dev.silt.engine.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Cast;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.IsNull;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.LikePattern;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a condition over one column by the column's range, so that a scan can skip a block, or skip the test. What it
 * does not understand it takes as possibly anything. It is immutable.
 */
public final class RangePredicate {
    // A set of outcomes has a bit for each truth value. In this order, AND is a minimum and OR a maximum.
    private static final int FALSE = 1;
    private static final int NULL = 2;
    private static final int TRUE = 4;
    private static final int ANY = FALSE | NULL | TRUE;

    /** The outcomes that are possible for values within bounds, or for NULL if there are no bounds. */
    private interface Outcomes {
        int of(@Nullable ValueVector bounds);
    }

    private final Outcomes outcomes;

    private RangePredicate(Outcomes outcomes) {
        this.outcomes = outcomes;
    }

    /** Every input of the condition is taken to be the column. */
    public static RangePredicate of(Expression condition, EvaluationContext context) {
        return new RangePredicate(compile(ConstantFolder.fold(condition, context)));
    }

    /** False only if no value in the range passes. */
    public boolean mayMatch(ValueRange range) {
        return (possible(range) & TRUE) != 0;
    }

    /** True only if every value in the range passes. */
    public boolean mustMatch(ValueRange range) {
        return (possible(range) & ~TRUE) == 0;
    }

    private int possible(ValueRange range) {
        return (range.mayHaveValues() ? outcomes.of(range.bounds()) : 0)
                | (range.mayHaveNulls() ? outcomes.of(null) : 0);
    }

    private static Outcomes compile(Expression expression) {
        return switch (expression) {
            case Literal literal -> {
                int outcome = literal.isNull() ? NULL : literal.equals(Expression.TRUE) ? TRUE : FALSE;
                yield _ -> outcome;
            }
            case Input input -> compile(new Comparison(Comparator.EQUAL, input, Expression.TRUE));
            case Not not -> negation(compile(not.operand()));
            case And and ->
                conjunction(and.operands().stream().map(RangePredicate::compile).toList());
            case Or or ->
                negation(conjunction(or.operands().stream()
                        .map(operand -> negation(compile(operand)))
                        .toList()));
            case IsNull(Input _) -> bounds -> bounds == null ? TRUE : FALSE;
            case Comparison(Comparator comparator, Input _, Literal constant)
            when !constant.isNull() -> comparison(comparator, constant.toVector());
            case InList in when !InLists.isSet(in) -> compile(new Or(InLists.split(in)));
            case InList(Input input, List<Expression> items) -> membership(InLists.toVector(input.type(), items));
            case Call call
            when call.function().name().equals("like")
                    && !Expressions.mayFail(call)
                    && isColumn(call.arguments().get(0))
                    && call.arguments().get(1) instanceof Literal(DataType _, String pattern) ->
                like(new LikePattern(pattern.getBytes(UTF_8), false, false));
            default -> _ -> ANY;
        };
    }

    private static boolean isColumn(Expression expression) {
        return expression instanceof Input
                || (expression instanceof Cast(Input input, DataType type, CastMode _)
                        && Casts.isIdentity(input.type(), type));
    }

    private static Outcomes negation(Outcomes operand) {
        return bounds -> {
            int set = operand.of(bounds);
            return (set & NULL) | ((set & TRUE) != 0 ? FALSE : 0) | ((set & FALSE) != 0 ? TRUE : 0);
        };
    }

    private static Outcomes conjunction(List<Outcomes> operands) {
        return bounds -> {
            int seen = 0;
            int ceiling = TRUE;
            for (Outcomes operand : operands) {
                int set = operand.of(bounds);
                seen |= set;
                ceiling = Math.min(ceiling, Integer.highestOneBit(set));
            }
            return seen & (2 * ceiling - 1);
        };
    }

    private static Outcomes comparison(Comparator comparator, ValueVector constant) {
        return bounds -> {
            if (bounds == null) {
                return NULL;
            }
            int least = Integer.signum(orderOfMinimum(bounds, constant, 0));
            int greatest = Integer.signum(orderOfMaximum(bounds, constant, 0));
            int set = comparator.holds(least) ? TRUE : FALSE;
            for (int order = least + 1; order <= greatest; order++) {
                set |= comparator.holds(order) ? TRUE : FALSE;
            }
            return set;
        };
    }

    private static Outcomes membership(ValueVector items) {
        int[] sorted = IntStream.range(0, items.size())
                .boxed()
                .sorted((left, right) -> items.compare(left, items, right))
                .mapToInt(Integer::intValue)
                .toArray();
        return bounds -> {
            if (bounds == null) {
                return NULL;
            }
            int first = 0;
            int end = sorted.length;
            while (first < end) {
                int middle = (first + end) >>> 1;
                if (orderOfMinimum(bounds, items, sorted[middle]) > 0) {
                    first = middle + 1;
                } else {
                    end = middle;
                }
            }
            if (first == sorted.length || orderOfMaximum(bounds, items, sorted[first]) < 0) {
                return FALSE;
            }
            boolean only = orderOfMinimum(bounds, items, sorted[first]) == 0
                    && orderOfMaximum(bounds, items, sorted[first]) == 0;
            return only ? TRUE : TRUE | FALSE;
        };
    }

    private static Outcomes like(LikePattern pattern) {
        byte[] prefix = pattern.prefix();
        // No UTF-8 text holds the byte 0xFF, so this follows everything that starts with the prefix.
        byte[] beyond = Arrays.copyOf(prefix, prefix.length + 1);
        beyond[prefix.length] = (byte) 0xFF;
        return conjunction(List.of(
                comparison(Comparator.GREATER_OR_EQUAL, Values.single(DataType.VARBINARY, prefix)),
                comparison(Comparator.LESS, Values.single(DataType.VARBINARY, beyond)),
                _ -> pattern.isPrefixOnly() ? TRUE : TRUE | FALSE));
    }

    private static int orderOfMinimum(ValueVector bounds, ValueVector values, int row) {
        return bounds.isNull(ValueRange.MINIMUM) ? -1 : bounds.compare(ValueRange.MINIMUM, values, row);
    }

    private static int orderOfMaximum(ValueVector bounds, ValueVector values, int row) {
        return bounds.isNull(ValueRange.MAXIMUM) ? 1 : bounds.compare(ValueRange.MAXIMUM, values, row);
    }
}
