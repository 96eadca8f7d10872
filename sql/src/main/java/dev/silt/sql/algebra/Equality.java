package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.type.DataType;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A condition that two values are equal, which a hash table can test. */
public record Equality(Expression left, Expression right, boolean nullSafe) {
    public static @Nullable Equality of(Expression condition) {
        if (condition instanceof Expression.Comparison(var comparator, Expression left, Expression right)
                && comparator == Comparator.EQUAL) {
            return new Equality(bare(left), bare(right), false);
        } else if (condition instanceof Expression.Not(Expression.IsDistinct(Expression left, Expression right))) {
            return new Equality(bare(left), bare(right), true);
        }
        return null;
    }

    /** The equality turned so that its sides pass the two tests, or null if it is none or they cannot. */
    public static @Nullable Equality between(
            Expression condition, Predicate<Expression> onLeft, Predicate<Expression> onRight) {
        Equality equality = of(condition);
        if (equality == null || Expressions.isVolatile(condition)) {
            return null;
        } else if (onLeft.test(equality.left) && onRight.test(equality.right)) {
            return equality;
        }
        return onLeft.test(equality.right) && onRight.test(equality.left)
                ? new Equality(/* left= */ equality.right, /* right= */ equality.left, equality.nullSafe)
                : null;
    }

    /** The equality between the two sides of a join, or null. */
    public static @Nullable Equality across(Expression condition, int leftWidth) {
        return between(
                condition,
                side -> Conditions.readsOnly(side, 0, leftWidth),
                side -> Conditions.readsOnly(side, leftWidth, Integer.MAX_VALUE));
    }

    /** Drops a cast that changes no bit, such as from INTEGER to BIGINT, so that a key stays a plain column. */
    public static Expression bare(Expression value) {
        return value instanceof Expression.Cast(Expression.Input column, DataType type, var _)
                        && !Expressions.mayFail(value)
                        && column.type().layout() == type.layout()
                        && column.type().scale() == type.scale()
                ? column
                : value;
    }

    public Equality withLeft(Expression newLeft) {
        return new Equality(newLeft, right, nullSafe);
    }

    public Expression condition() {
        return nullSafe
                ? new Expression.Not(new Expression.IsDistinct(left, right))
                : new Expression.Comparison(Comparator.EQUAL, left, right);
    }
}
