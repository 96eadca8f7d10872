package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlNode;

/**
 * What must hold for a row to reach the part of an expression that is being bound, inside CASE, COALESCE, AND and OR.
 * Whatever is computed ahead of the expression, as a subquery is, must not fail for other rows.
 */
final class Guards {
    private final ExpressionBinder binder;
    private final List<Expression> parts = new ArrayList<>();

    Guards(ExpressionBinder binder) {
        this.binder = binder;
    }

    static Expression notTrue(Expression condition) {
        return new Expression.Not(new Expression.Coalesce(List.of(Coercion.condition(condition), Expression.FALSE)));
    }

    static Expression notFalse(Expression condition) {
        return new Expression.Coalesce(List.of(Coercion.condition(condition), Expression.TRUE));
    }

    static Expression isNull(Expression value) {
        return new Expression.IsNull(Coercion.resolve(value));
    }

    int depth() {
        return parts.size();
    }

    void add(Expression guard) {
        parts.add(guard);
    }

    void cutTo(int depth) {
        parts.subList(depth, parts.size()).clear();
    }

    /** Binds operands of which each is computed only where all before it have left the result open. */
    List<Expression> inTurn(List<SqlNode> operands, UnaryOperator<Expression> leavesOpen) {
        int lastSubquery = operands.size() - 1;
        while (lastSubquery > 0 && !Syntax.hasSubquery(operands.get(lastSubquery))) {
            lastSubquery--;
        }
        int depth = depth();
        List<Expression> bound = new ArrayList<>(operands.size());
        for (SqlNode operand : operands) {
            Expression value = binder.partial(operand);
            if (bound.size() < lastSubquery) {
                value = pinned(value);
                add(leavesOpen.apply(value));
            }
            bound.add(value);
        }
        cutTo(depth);
        return bound;
    }

    /** The part, which becomes a column if it is volatile, so that all who read it see the same value. */
    Expression pinned(Expression part) {
        if (!Expressions.isVolatile(part)) {
            return part;
        }
        RelNode rel = binder.rel();
        binder.extend(
                Algebra.project(rel, Conditions.concat(Algebra.columns(rel), List.of(protect(binder.finish(part))))));
        return binder.lift(Algebra.lastColumn(binder.rel()));
    }

    /** A value of the present relation, made NULL for the rows that do not reach it if it may fail. */
    Expression protect(Expression value) {
        return parts.isEmpty() || !Expressions.mayFail(value)
                ? value
                : Conditions.onlyIf(Expressions.and(conditions()), value);
    }

    /** The guards over the present relation, as conditions that may be tested in any order. */
    List<Expression> conditions() {
        List<Expression> conditions = parts.stream()
                .takeWhile(guard -> !Expressions.isVolatile(guard))
                .map(binder::finish)
                .toList();
        if (conditions.stream().noneMatch(Expressions::mayFail)) {
            return conditions;
        }
        return List.of(new Expression.Case(
                conditions.stream()
                        .map(condition -> new Expression.When(notTrue(condition), Expression.FALSE))
                        .toList(),
                Expression.TRUE));
    }
}
