package dev.silt.engine.expression;

import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Case;
import dev.silt.engine.expression.Expression.Cast;
import dev.silt.engine.expression.Expression.Coalesce;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.IsDistinct;
import dev.silt.engine.expression.Expression.IsNull;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.expression.Expression.Parameter;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** Writes expressions as SQL for people to read. */
final class ExpressionPrinter {
    private static final int MAX_ITEMS = 10;

    private final IntFunction<String> inputNames;

    ExpressionPrinter(IntFunction<String> inputNames) {
        this.inputNames = inputNames;
    }

    String print(Expression expression) {
        return switch (expression) {
            case Input input -> inputNames.apply(input.index());
            case Literal literal -> literal(literal);
            case Untyped untyped -> literal(new Literal(DataType.VARCHAR, untyped.text()));
            case Parameter parameter -> "$" + (parameter.index() + 1);
            case Cast cast -> "CAST(" + print(cast.operand()) + " AS " + cast.type() + ")";
            case Call call -> call(call);
            case Comparison(Comparator comparator, Expression left, Expression right) ->
                infix(comparator.symbol(), List.of(left, right));
            case And and -> infix("AND", and.operands());
            case Or or -> infix("OR", or.operands());
            case Not(IsNull(Expression operand)) -> "(" + print(operand) + " IS NOT NULL)";
            case Not not -> "(NOT " + print(not.operand()) + ")";
            case IsNull isNull -> "(" + print(isNull.operand()) + " IS NULL)";
            case IsDistinct(Expression left, Expression right) -> infix("IS DISTINCT FROM", List.of(left, right));
            case Coalesce coalesce -> "coalesce" + list(coalesce.operands());
            case InList in -> "(" + print(in.operand()) + " IN " + list(in.items()) + ")";
            case Case choice ->
                choice.branches().stream()
                        .map(branch -> " WHEN " + print(branch.condition()) + " THEN " + print(branch.result()))
                        .collect(Collectors.joining("", "CASE", " ELSE " + print(choice.otherwise()) + " END"));
        };
    }

    private String call(Call call) {
        String name = call.function().name();
        boolean operator = !Character.isLetter(name.charAt(0)) || name.equals("like") || name.equals("ilike");
        return operator && call.arguments().size() == 2
                ? infix(name.toUpperCase(Locale.ROOT), call.arguments())
                : name + list(call.arguments());
    }

    private String infix(String operator, List<Expression> operands) {
        return operands.stream().map(this::print).collect(Collectors.joining(" " + operator + " ", "(", ")"));
    }

    private String list(List<Expression> items) {
        String end = items.size() > MAX_ITEMS ? ", and " + (items.size() - MAX_ITEMS) + " more)" : ")";
        return items.stream().limit(MAX_ITEMS).map(this::print).collect(Collectors.joining(", ", "(", end));
    }

    private static String literal(Literal literal) {
        DataType type = literal.type();
        if (literal.isNull() || type.kind() == TypeKind.BOOLEAN) {
            return String.valueOf(literal.value()).toUpperCase(Locale.ROOT);
        }
        String text = new ValueFormatter(type, ValueFormatter.Style.POSTGRES).toString(literal.toVector(), 0);
        if (type.isNumeric()) {
            return text;
        }
        return (type.kind() == TypeKind.VARCHAR ? "" : type.kind() + " ") + "'" + text.replace("'", "''") + "'";
    }
}
