package dev.silt.engine.function;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Case;
import dev.silt.engine.expression.Expression.Coalesce;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.IsDistinct;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.expression.Expression.When;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int128Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the expressions that SQL gives a syntax of their own, with their operands cast to fit. */
public final class Forms {
    private static final ScalarFunction DECIMAL_ORDER =
            new ScalarFunction("decimal_order", RowKernels.of(Forms::decimalOrder), ScalarFunction.Trait.NEVER_FAILS);
    private static final ScalarFunction INTERVAL_LENGTH = new ScalarFunction(
            "interval_length", RowKernels.of(Forms::intervalLength), ScalarFunction.Trait.NEVER_FAILS);

    private Forms() {}

    public static Expression compare(Comparator comparator, Expression left, Expression right) {
        List<Expression> sides = comparable(left, right);
        if (sides.get(0).type().scale() != sides.get(1).type().scale()
                || sides.get(0).type().layout() != sides.get(1).type().layout()) {
            return new Comparison(comparator, new Call(DECIMAL_ORDER, sides, DataType.INTEGER), Literal.of(0));
        }
        return new Comparison(comparator, sides.get(0), sides.get(1));
    }

    public static Expression between(Expression value, Expression low, Expression high) {
        return new And(List.of(
                compare(Comparator.GREATER_OR_EQUAL, value, low), compare(Comparator.LESS_OR_EQUAL, value, high)));
    }

    public static Expression in(Expression value, List<Expression> items) {
        List<Expression> operands = new ArrayList<>(items);
        operands.addFirst(value);
        if (items.size() <= 1 || !holdsAll(Coercion.commonTypeOf(operands), operands)) {
            return Expressions.or(items.stream()
                    .map(item -> compare(Comparator.EQUAL, value, item))
                    .toList());
        }
        List<Expression> keys =
                Coercion.unify(operands).stream().map(Forms::sortKey).toList();
        return new InList(keys.getFirst(), keys.subList(1, keys.size()));
    }

    public static Expression isDistinct(Expression left, Expression right) {
        List<Expression> sides = Coercion.unify(comparable(left, right));
        return new IsDistinct(sides.get(0), sides.get(1));
    }

    /** A searched CASE. Without {@code otherwise}, the remaining rows are NULL. */
    public static Expression caseWhen(
            List<Expression> conditions, List<Expression> results, @Nullable Expression otherwise) {
        List<Expression> values = new ArrayList<>(results);
        values.add(otherwise == null ? new Untyped(null) : otherwise);
        List<Expression> unified = Coercion.unify(values);
        List<When> branches = new ArrayList<>();
        for (int i = 0; i < conditions.size(); i++) {
            branches.add(new When(Coercion.condition(conditions.get(i)), unified.get(i)));
        }
        return new Case(branches, unified.getLast());
    }

    public static Expression coalesce(List<Expression> operands) {
        return new Coalesce(Coercion.unify(operands));
    }

    /** An expression whose stored order and equality are the value's. Only an INTERVAL needs another: its length. */
    public static Expression sortKey(Expression value) {
        return value.type().kind() == TypeKind.INTERVAL
                ? new Call(INTERVAL_LENGTH, List.of(value), DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0))
                : value;
    }

    static void register(FunctionLibrary library) {
        for (Comparator comparator : Comparator.values()) {
            library.rule(
                    comparator == Comparator.NOT_EQUAL ? "<> !=" : comparator.symbol(),
                    arguments ->
                            arguments.size() == 2 ? compare(comparator, arguments.get(0), arguments.get(1)) : null);
        }
        library.rule("coalesce", arguments -> arguments.isEmpty() ? null : coalesce(arguments));
        library.rule("nullif", arguments -> arguments.size() == 2 ? nullIf(arguments.get(0), arguments.get(1)) : null);
        extreme(library, "greatest", 1);
        extreme(library, "least", -1);
        countNulls(library, "num_nulls", true);
        countNulls(library, "num_nonnulls", false);
    }

    private static Expression nullIf(Expression value, Expression other) {
        Expression typed = Coercion.adopt(value, other.type());
        Expression equal = compare(Comparator.EQUAL, typed, other);
        return new Case(List.of(new When(equal, new Literal(typed.type(), null))), typed);
    }

    private static void extreme(FunctionLibrary library, String name, int direction) {
        RowFunction body = row -> {
            int best = -1;
            for (int i = 0; i < row.argumentCount(); i++) {
                if (!row.isNull(i) && (best < 0 || Integer.signum(order(row, i, best)) == direction)) {
                    best = i;
                }
            }
            if (best < 0) {
                row.setNull();
            } else {
                row.setFrom(best);
            }
        };
        ScalarFunction function = new ScalarFunction(
                name, RowKernels.of(body), ScalarFunction.Trait.ACCEPTS_NULLS, ScalarFunction.Trait.NEVER_FAILS);
        library.rule(
                name,
                arguments -> arguments.isEmpty()
                        ? null
                        : new Call(function, Coercion.unify(arguments), Coercion.commonTypeOf(arguments)));
    }

    private static void countNulls(FunctionLibrary library, String name, boolean wanted) {
        RowFunction body = row -> {
            int count = 0;
            for (int i = 0; i < row.argumentCount(); i++) {
                count += row.isNull(i) == wanted ? 1 : 0;
            }
            row.setLong(count);
        };
        library.variadic(name, DataType.INTEGER, RowKernels.of(body), ScalarFunction.Trait.ACCEPTS_NULLS);
    }

    private static int order(Row row, int left, int right) {
        if (row.resultType().kind() != TypeKind.INTERVAL) {
            return row.compare(left, right);
        }
        int days = Long.compare(wholeDays(row, left), wholeDays(row, right));
        return days != 0 ? days : Long.compare(Calendar.timeOf(row.getLong(left)), Calendar.timeOf(row.getLong(right)));
    }

    /** Casts both to one type, except for two decimals that no one type holds. */
    private static List<Expression> comparable(Expression left, Expression right) {
        List<Expression> sides = List.of(Coercion.adopt(left, right.type()), Coercion.adopt(right, left.type()));
        DataType common = Coercion.commonTypeOf(sides);
        if (!holdsAll(common, sides)) {
            return sides;
        }
        boolean mixed = sides.get(0).type().kind() != sides.get(1).type().kind();
        DataType type = common.kind() == TypeKind.REAL && mixed ? DataType.DOUBLE : common;
        return sides.stream()
                .map(side -> sortKey(Coercion.implicit(side, type)))
                .toList();
    }

    private static boolean holdsAll(DataType common, List<Expression> values) {
        return common.kind() != TypeKind.DECIMAL
                || values.stream()
                        .map(value -> Coercion.asDecimal(Coercion.adopt(value, common))
                                .type())
                        .allMatch(type -> type.integerDigits() <= common.integerDigits());
    }

    private static void decimalOrder(Row row) {
        int shift = row.type(1).scale() - row.type(0).scale();
        if (row.fitsLong(0) && row.fitsLong(1) && Math.abs(shift) <= DataType.MAX_INT64_DECIMAL_DIGITS) {
            long leftFactor = Int128Math.powerOfTen(Math.max(shift, 0));
            long rightFactor = Int128Math.powerOfTen(Math.max(-shift, 0));
            row.setLong(Int128Vector.order(
                    Math.multiplyHigh(row.getLong(0), leftFactor),
                    row.getLong(0) * leftFactor,
                    Math.multiplyHigh(row.getLong(1), rightFactor),
                    row.getLong(1) * rightFactor));
        } else {
            row.setLong(row.getDecimal(0).compareTo(row.getDecimal(1)));
        }
    }

    private static void intervalLength(Row row) {
        long days = wholeDays(row, 0);
        long low = days * Calendar.MICROS_PER_DAY;
        long time = Calendar.timeOf(row.getLong(0));
        row.setWords(Int128Math.addHigh(Math.multiplyHigh(days, Calendar.MICROS_PER_DAY), low, 0, time), low + time);
    }

    // Intervals compare as if each month had 30 days.
    private static long wholeDays(Row row, int argument) {
        Interval interval = row.getInterval(argument);
        return interval.months() * 30L + interval.days() + Calendar.dayOf(interval.microseconds());
    }
}
