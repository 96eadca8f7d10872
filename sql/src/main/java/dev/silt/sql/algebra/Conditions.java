package dev.silt.sql.algebra;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Forms;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** Small rewrites of conditions and other expressions. */
public final class Conditions {
    private static final int MAX_EXPRESSION_SIZE = 500_000;
    private static final int MAX_EXPRESSION_DEPTH = 5000;

    private Conditions() {}

    /** The conjuncts, with constants folded, NOT moved inwards, and what all branches of an OR share taken out of it. */
    public static List<Expression> normalize(List<Expression> conditions) {
        List<Expression> conjuncts = new ArrayList<>();
        for (Expression condition : conditions) {
            for (Expression conjunct : Expressions.conjuncts(withoutNot(ConstantFolder.fold(condition), false))) {
                conjuncts.addAll(conjunct instanceof Expression.Or or ? factor(or) : List.of(conjunct));
            }
        }
        return conjuncts;
    }

    public static Expression shift(Expression expression, int distance) {
        return distance == 0 ? expression : Expressions.remap(expression, index -> index + distance);
    }

    public static List<Expression> shift(List<Expression> expressions, int distance) {
        return expressions.stream().map(each -> shift(each, distance)).toList();
    }

    /** The expression over the input of a projection with these columns. */
    public static Expression inline(Expression expression, List<Expression> columns) {
        Expression inlined = Expressions.replaceInputs(expression, input -> columns.get(input.index()));
        measure(inlined, 0, 0);
        return inlined;
    }

    /** Adds an expression's operations to those counted so far. */
    private static int measure(Expression expression, int counted, int depth) {
        int total = counted + 1;
        requireSize(total);
        if (depth > MAX_EXPRESSION_DEPTH) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "an expression expands to a chain of more than %d operations".formatted(MAX_EXPRESSION_DEPTH));
        }
        for (Expression child : Expressions.children(expression)) {
            total = measure(child, total, depth + 1);
        }
        return total;
    }

    /** Refuses a huge expression, which a short text can make where each level repeats its operand. */
    public static void requireSize(long operations) {
        if (operations > MAX_EXPRESSION_SIZE) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "an expression expands to more than %d operations".formatted(MAX_EXPRESSION_SIZE));
        }
    }

    public static List<Expression> inline(List<Expression> expressions, List<Expression> columns) {
        return expressions.stream().map(each -> inline(each, columns)).toList();
    }

    /** Whether it reads at least one column, and only columns from {@code from} up to {@code to}. */
    public static boolean readsOnly(Expression expression, int from, int to) {
        BitSet inputs = Expressions.inputs(expression);
        return inputs.nextSetBit(0) >= from && inputs.length() <= to;
    }

    public static boolean readsColumns(Expression expression) {
        return contains(expression, Expression.Input.class::isInstance);
    }

    public static boolean contains(Expression expression, Predicate<Expression> test) {
        if (test.test(expression)) {
            return true;
        }
        for (Expression child : Expressions.children(expression)) {
            if (contains(child, test)) {
                return true;
            }
        }
        return false;
    }

    public static Expression notDistinct(Expression left, Expression right) {
        return new Expression.Not(Forms.isDistinct(left, right));
    }

    /** The value where the condition holds, and otherwise NULL. */
    public static Expression onlyIf(Expression condition, Expression value) {
        return new Expression.Case(
                List.of(new Expression.When(condition, value)), new Expression.Literal(value.type(), null));
    }

    public static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
        List<T> all = new ArrayList<>(first);
        all.addAll(second);
        return all;
    }

    private static Expression withoutNot(Expression expression, boolean negate) {
        return switch (expression) {
            case Expression.Not not -> withoutNot(not.operand(), !negate);
            case Expression.And and -> connect(!negate, and.operands(), negate);
            case Expression.Or or -> connect(negate, or.operands(), negate);
            case Expression.Comparison comparison
            when negate ->
                new Expression.Comparison(comparison.comparator().negate(), comparison.left(), comparison.right());
            default -> negate ? new Expression.Not(expression) : expression;
        };
    }

    private static Expression connect(boolean and, List<Expression> operands, boolean negate) {
        List<Expression> rewritten =
                operands.stream().map(each -> withoutNot(each, negate)).toList();
        return and ? Expressions.and(rewritten) : Expressions.or(rewritten);
    }

    private static List<Expression> factor(Expression.Or or) {
        List<List<Expression>> branches =
                or.operands().stream().map(Expressions::conjuncts).toList();
        // A conjunct that may fail stays behind whatever guards it.
        List<Expression> common = new ArrayList<>(branches.getFirst().stream()
                .filter(each -> !Expressions.mayFail(each) && !Expressions.isVolatile(each))
                .filter(each -> branches.stream().allMatch(branch -> branch.contains(each)))
                .toList());
        if (common.isEmpty()) {
            return List.of(or);
        }
        List<Expression> rest = branches.stream()
                .map(branch -> Expressions.and(
                        branch.stream().filter(each -> !common.contains(each)).toList()))
                .toList();
        if (!rest.contains(Expression.TRUE)) {
            common.add(Expressions.or(rest));
        }
        return common;
    }
}
