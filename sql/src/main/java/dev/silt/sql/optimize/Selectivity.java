package dev.silt.sql.optimize;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.sql.algebra.Conditions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Guesses the share of rows that pass conditions, taking values as uniform and columns as independent. */
final class Selectivity {
    private static final double UNKNOWN = 0.25;
    private static final double RARE = 0.05;
    private static final double LEAST = 1e-9;

    private final Estimate input;

    Selectivity(Estimate input) {
        this.input = input;
    }

    /** The estimate after the conditions. Each narrows its column, so that two bounds make one range. */
    static Estimate filter(Estimate input, List<Expression> conjuncts) {
        List<Supplier<Spread>> columns = new ArrayList<>(input.columns());
        Selectivity selectivity =
                new Selectivity(new Estimate(input.rows(), input.unfilteredRows(), columns, input.facts()));
        double rows = input.rows();
        for (Expression written : conjuncts) {
            Expression conjunct = ConstantFolder.fold(written, EvaluationContext.defaults());
            double share = selectivity.of(conjunct);
            rows *= share;
            if ((conjunct instanceof Expression.Comparison || conjunct instanceof Expression.InList)
                    && Expressions.children(conjunct).getFirst() instanceof Expression.Input column
                    && Expressions.inputs(conjunct).cardinality() == 1) {
                Spread narrowed = narrow(columns.get(column.index()).get(), conjunct, share);
                columns.set(column.index(), () -> narrowed);
            }
        }
        return new Estimate(rows, input.unfilteredRows(), columns, input.facts());
    }

    double of(Expression condition) {
        double share = switch (condition) {
            case Expression.And and ->
                filter(input.withRows(1 / LEAST), and.operands()).rows() * LEAST;
            case Expression.Or or ->
                1 - or.operands().stream().mapToDouble(each -> 1 - of(each)).reduce(1, (left, right) -> left * right);
            case Expression.Not not -> Math.max(RARE, 1 - of(not.operand()));
            case Expression.Comparison comparison -> comparison(comparison);
            case Expression.InList in -> in.items().size() * equalityWithConstant(in.operand());
            case Expression.IsDistinct distinct -> 1 - equality(distinct.left(), distinct.right());
            case Expression.IsNull _ -> RARE;
            case Expression.Literal literal -> literal.equals(Expression.TRUE) ? 1 : 0;
            case Expression.Call call when call.function().name().endsWith("like") -> RARE;
            default -> UNKNOWN;
        };
        return Math.clamp(share, LEAST, 1);
    }

    double equality(Expression left, Expression right) {
        return 1 / Math.max(input.spread(left).distinct(), input.spread(right).distinct());
    }

    /** A function of a column usually has fewer values than the column. */
    private double equalityWithConstant(Expression value) {
        double share = 1 / input.spread(value).distinct();
        return value instanceof Expression.Input ? share : Math.max(share, RARE / 5);
    }

    private double comparison(Expression.Comparison comparison) {
        Comparator comparator = comparison.comparator();
        if (comparator == Comparator.EQUAL || comparator == Comparator.NOT_EQUAL) {
            double equal = Conditions.readsColumns(comparison.right())
                    ? equality(comparison.left(), comparison.right())
                    : equalityWithConstant(comparison.left());
            return comparator == Comparator.EQUAL ? equal : Math.max(RARE, 1 - equal);
        } else if (!(comparison.right() instanceof Expression.Literal)) {
            return 0.5;
        }
        Spread spread = input.spread(comparison.left());
        double below = (bound(comparison) - spread.low()) / (spread.high() - spread.low());
        if (!Double.isFinite(below)) {
            return UNKNOWN;
        }
        return Math.max(comparator.holds(-1) ? below : 1 - below, 1 / spread.distinct());
    }

    private static Spread narrow(Spread spread, Expression condition, double share) {
        double low = spread.low();
        double high = spread.high();
        if (condition instanceof Expression.Comparison comparison && !Double.isNaN(bound(comparison))) {
            low = comparison.comparator().holds(-1) ? low : Math.max(low, bound(comparison));
            high = comparison.comparator().holds(1) ? high : Math.min(high, bound(comparison));
        }
        return new Spread(spread.distinct() * share, low, high);
    }

    private static double bound(Expression.Comparison comparison) {
        return comparison.right() instanceof Expression.Literal literal
                ? Spread.number(literal.type(), literal.toVector(), 0)
                : Double.NaN;
    }
}
