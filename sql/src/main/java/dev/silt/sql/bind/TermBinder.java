package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.Comparator;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Term;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds literals and operators. */
final class TermBinder {
    private static final int MAX_NUMBER_LENGTH = 1000;
    private static final int SAFE_LONG_DIGITS = 18;
    private static final int MIN_SIEVED_ROWS = 16;

    private final ExpressionBinder binder;

    TermBinder(ExpressionBinder binder) {
        this.binder = binder;
    }

    Expression bind(Term term) {
        List<SqlNode> operands = term.getOperandList();
        return switch (term.form()) {
            case NUMBER -> number(term.name());
            case STRING -> new Expression.Untyped(term.name());
            case BOOLEAN -> term.name().equalsIgnoreCase("true") ? Expression.TRUE : Expression.FALSE;
            case NULL -> new Expression.Untyped(null);
            case PARAMETER -> binder.context.parameter(term.name());
            case OPERATOR -> operator(term.name(), operands);
            case AND -> Expressions.and(conditions(binder.guards.inTurn(operands, Guards::notFalse)));
            case OR -> Expressions.or(conditions(binder.guards.inTurn(operands, Guards::notTrue)));
            case NOT -> new Expression.Not(condition(operands.getFirst()));
            case IS_TRUE -> new Expression.Coalesce(List.of(condition(operands.getFirst()), Expression.FALSE));
            case IS_NULL -> new Expression.IsNull(Coercion.resolve(binder.arrayOrValue(operands.getFirst())));
            case NOT_DISTINCT -> Expressions.and(pairwise(operands, Conditions::notDistinct));
            case ANY, ALL -> quantified(term);
            case EXISTS -> new SubqueryBinder(binder).exists(operands.getFirst());
            case DEFAULT -> throw Syntax.invalid(term, "DEFAULT stands only as a whole value in INSERT or UPDATE");
            case ROW -> throw Syntax.unsupported(term, "a row as a value; rows can only be compared");
            case LIST -> throw ArrayBinder.notAValue(term);
            case SUBSCRIPT -> new ArrayBinder(binder).subscript(operands.getFirst(), operands.getLast());
            case FIELD -> new ArrayBinder(binder).field(operands.getFirst(), term.name());
            case COLLECT -> new SubqueryBinder(binder).collect(operands.getFirst());
        };
    }

    static @Nullable Comparator comparator(String symbol) {
        for (Comparator comparator : Comparator.values()) {
            if (comparator.symbol().equals(symbol)) {
                return comparator;
            }
        }
        return null;
    }

    private static Expression number(String text) {
        boolean whole = text.chars().allMatch(digit -> digit == '-' || Character.isDigit(digit));
        if (whole && text.length() <= SAFE_LONG_DIGITS) {
            return Expression.Literal.of(Long.parseLong(text));
        } else if (text.length() > MAX_NUMBER_LENGTH || text.matches(".*[eE][+-]?\\d{5,}")) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "this number is out of range for every type");
        }
        BigDecimal value = new BigDecimal(text);
        return whole && value.toBigInteger().bitLength() < Long.SIZE
                ? Expression.Literal.of(value.longValue())
                : Expression.Literal.of(value);
    }

    private Expression condition(SqlNode node) {
        return Coercion.condition(binder.partial(node));
    }

    private static List<Expression> conditions(List<Expression> values) {
        return values.stream().map(Coercion::condition).toList();
    }

    private Expression operator(String symbol, List<SqlNode> operands) {
        Comparator comparator = comparator(symbol);
        if (comparator != null && operands.size() == 2 && Syntax.is(operands.getFirst(), Term.Form.ROW)) {
            return compareRows(comparator, operands);
        } else if (comparator != null) {
            return FunctionCatalog.call(symbol, comparables(operands));
        }
        if (isLike(symbol)) {
            List<SqlNode> arguments = operands.getLast() instanceof FunctionCall call
                            && call.name().equals("like_escape")
                    ? Conditions.concat(operands.subList(0, 1), call.getOperandList())
                    : operands;
            return apply(symbol, binder.partials(arguments));
        }
        return apply(symbol, binder.partials(operands));
    }

    private static Expression apply(String symbol, List<Expression> arguments) {
        if (!isLike(symbol)) {
            return FunctionCatalog.call(symbol, arguments);
        }
        Expression like = FunctionCatalog.call(symbol.endsWith("*") ? "ilike" : "like", arguments);
        return symbol.startsWith("!") ? new Expression.Not(like) : like;
    }

    private static boolean isLike(String symbol) {
        return symbol.endsWith("~~") || symbol.endsWith("~~*");
    }

    private List<Expression> comparables(List<SqlNode> nodes) {
        return nodes.stream().map(binder::comparable).toList();
    }

    /** Rows are ordered by their first fields that differ. */
    private Expression compareRows(Comparator comparator, List<SqlNode> rows) {
        List<Expression> tests = pairwise(rows, (left, right) -> Forms.compare(comparator, left, right));
        if (comparator == Comparator.EQUAL) {
            return Expressions.and(tests);
        } else if (comparator == Comparator.NOT_EQUAL) {
            return Expressions.or(tests);
        }
        Comparator strictly = comparator.holds(-1) ? Comparator.LESS : Comparator.GREATER;
        List<Expression> equal = pairwise(rows, (left, right) -> Forms.compare(Comparator.EQUAL, left, right));
        List<Expression> decided = pairwise(rows, (left, right) -> Forms.compare(strictly, left, right));
        Expression result = tests.getLast();
        for (int index = tests.size() - 2; index >= 0; index--) {
            result = Expressions.or(List.of(decided.get(index), Expressions.and(List.of(equal.get(index), result))));
        }
        return result;
    }

    private List<Expression> pairwise(List<SqlNode> rows, BiFunction<Expression, Expression, Expression> test) {
        List<Expression> left = binder.partials(Syntax.fields(rows.getFirst()));
        List<Expression> right = binder.partials(Syntax.fields(rows.getLast()));
        if (left.size() != right.size()) {
            throw Syntax.invalid(
                    rows.getLast(), "rows of %d and %d values cannot be compared".formatted(left.size(), right.size()));
        }
        return IntStream.range(0, left.size())
                .mapToObj(index -> test.apply(left.get(index), right.get(index)))
                .toList();
    }

    private Expression quantified(Term term) {
        SqlNode value = term.getOperandList().getFirst();
        SqlNode source = term.getOperandList().getLast();
        boolean any = term.form() == Term.Form.ANY;
        if (Syntax.isQuery(source)) {
            return new SubqueryBinder(binder).quantified(term);
        } else if (!Syntax.is(source, Term.Form.LIST)) {
            return new ArrayBinder(binder).quantified(term, (left, right) -> apply(term.name(), List.of(left, right)));
        }
        List<SqlNode> items = Syntax.operands(source);
        if (term.name().equals(any ? "=" : "<>") && !items.isEmpty() && !Syntax.is(value, Term.Form.ROW)) {
            Expression operand = binder.comparable(value);
            List<Expression> values = comparables(items);
            // Only constants form a set; with any other item, the operand is compared more than once.
            boolean constant = values.stream()
                    .allMatch(item -> item instanceof Expression.Untyped || item instanceof Expression.Literal);
            Expression in = Forms.in(constant ? operand : binder.guards.pinned(operand), values);
            return any ? in : new Expression.Not(in);
        }
        List<Expression> tests = items.stream()
                .map(item -> Coercion.condition(operator(term.name(), List.of(value, item))))
                .toList();
        return any
                ? Expressions.and(Conditions.concat(sieves(term, items), List.of(Expressions.or(tests))))
                : Expressions.and(tests);
    }

    /** For {@code (a, b) IN (…)}: a set of each column's values, so that few rows are compared with every item. */
    private List<Expression> sieves(Term term, List<SqlNode> items) {
        if (!term.name().equals("=") || items.size() < MIN_SIEVED_ROWS) {
            return List.of();
        }
        List<SqlNode> fields = Syntax.fields(term.operand(0));
        List<Expression> sieves = new ArrayList<>();
        for (int index = 0; index < fields.size(); index++) {
            int field = index;
            List<SqlNode> values =
                    items.stream().map(item -> Syntax.fields(item).get(field)).toList();
            if (fields.get(field) instanceof SqlIdentifier column
                    && values.stream().allMatch(TermBinder::isPlainValue)) {
                Expression operand = binder.partial(column);
                // Folding gathers these into a set, and each keeps the types that it has in its row.
                sieves.add(Expressions.or(binder.partials(values).stream()
                        .map(value -> Forms.compare(Comparator.EQUAL, operand, value))
                        .toList()));
            }
        }
        return sieves;
    }

    private static boolean isPlainValue(SqlNode node) {
        return Syntax.is(node, Term.Form.NUMBER)
                || Syntax.is(node, Term.Form.STRING)
                || Syntax.is(node, Term.Form.PARAMETER);
    }
}
