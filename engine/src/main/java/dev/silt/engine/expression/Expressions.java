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
import dev.silt.engine.expression.Expression.When;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Inspects and rewrites expression trees. */
public final class Expressions {
    private Expressions() {}

    public static List<Expression> children(Expression expression) {
        return switch (expression) {
            case Input _, Literal _, Untyped _, Parameter _ -> List.of();
            case Cast cast -> List.of(cast.operand());
            case Call call -> call.arguments();
            case Comparison comparison -> List.of(comparison.left(), comparison.right());
            case And and -> and.operands();
            case Or or -> or.operands();
            case Not not -> List.of(not.operand());
            case Coalesce coalesce -> coalesce.operands();
            case IsNull isNull -> List.of(isNull.operand());
            case IsDistinct distinct -> List.of(distinct.left(), distinct.right());
            case InList in ->
                Stream.concat(Stream.of(in.operand()), in.items().stream()).toList();
            case Case choice -> {
                List<Expression> children = new ArrayList<>();
                for (When branch : choice.branches()) {
                    children.add(branch.condition());
                    children.add(branch.result());
                }
                children.add(choice.otherwise());
                yield children;
            }
        };
    }

    /** The same node over rewritten children. */
    public static Expression mapChildren(Expression expression, UnaryOperator<Expression> rewrite) {
        return switch (expression) {
            case Input _, Literal _, Untyped _, Parameter _ -> expression;
            case Cast cast -> new Cast(rewrite.apply(cast.operand()), cast.type(), cast.mode());
            case Call call -> new Call(call.function(), map(call.arguments(), rewrite), call.type());
            case Comparison(Comparator comparator, Expression left, Expression right) ->
                new Comparison(comparator, rewrite.apply(left), rewrite.apply(right));
            case And and -> new And(map(and.operands(), rewrite));
            case Or or -> new Or(map(or.operands(), rewrite));
            case Not not -> new Not(rewrite.apply(not.operand()));
            case Coalesce coalesce -> new Coalesce(map(coalesce.operands(), rewrite));
            case IsNull isNull -> new IsNull(rewrite.apply(isNull.operand()));
            case IsDistinct(Expression left, Expression right) ->
                new IsDistinct(rewrite.apply(left), rewrite.apply(right));
            case InList in -> new InList(rewrite.apply(in.operand()), map(in.items(), rewrite));
            case Case choice -> {
                List<When> branches = new ArrayList<>();
                for (When branch : choice.branches()) {
                    branches.add(new When(rewrite.apply(branch.condition()), rewrite.apply(branch.result())));
                }
                yield new Case(branches, rewrite.apply(choice.otherwise()));
            }
        };
    }

    /** The indexes of the columns that it reads. */
    public static BitSet inputs(Expression expression) {
        BitSet inputs = new BitSet();
        visit(expression, node -> {
            if (node instanceof Input input) {
                inputs.set(input.index());
            }
        });
        return inputs;
    }

    /** Calls {@code visitor} for each node, parents first. */
    public static void visit(Expression expression, Consumer<Expression> visitor) {
        visitor.accept(expression);
        for (Expression child : children(expression)) {
            visit(child, visitor);
        }
    }

    public static Expression remap(Expression expression, IntUnaryOperator newIndex) {
        return replaceInputs(expression, input -> new Input(newIndex.applyAsInt(input.index()), input.type()));
    }

    public static Expression replaceInputs(Expression expression, Function<Input, Expression> replacement) {
        return expression instanceof Input input
                ? replacement.apply(input)
                : mapChildren(expression, child -> replaceInputs(child, replacement));
    }

    /** The operands of nested ANDs; none for TRUE. */
    public static List<Expression> conjuncts(Expression expression) {
        if (expression instanceof And and) {
            return and.operands().stream()
                    .flatMap(operand -> conjuncts(operand).stream())
                    .toList();
        }
        return expression.equals(Expression.TRUE) ? List.of() : List.of(expression);
    }

    /** The operands of nested ORs; none for FALSE. */
    public static List<Expression> disjuncts(Expression expression) {
        if (expression instanceof Or or) {
            return or.operands().stream()
                    .flatMap(operand -> disjuncts(operand).stream())
                    .toList();
        }
        return expression.equals(Expression.FALSE) ? List.of() : List.of(expression);
    }

    public static Expression and(List<Expression> operands) {
        List<Expression> flat = conjuncts(new And(operands));
        return flat.isEmpty() ? Expression.TRUE : flat.size() == 1 ? flat.getFirst() : new And(flat);
    }

    public static Expression or(List<Expression> operands) {
        List<Expression> flat = disjuncts(new Or(operands));
        return flat.isEmpty() ? Expression.FALSE : flat.size() == 1 ? flat.getFirst() : new Or(flat);
    }

    /** Whether two evaluations on the same row may differ. */
    public static boolean isVolatile(Expression expression) {
        return (expression instanceof Call call && call.function().has(ScalarFunction.Trait.VOLATILE))
                || children(expression).stream().anyMatch(Expressions::isVolatile);
    }

    /** Whether some row might raise an error, so that it must not be moved ahead of a condition that guards it. */
    public static boolean mayFail(Expression expression) {
        boolean itself = switch (expression) {
            case Call call -> !call.function().has(ScalarFunction.Trait.NEVER_FAILS) && !isFixedLike(call);
            case Cast cast -> !isWidening(cast.operand().type(), cast.type());
            default -> false;
        };
        return itself || children(expression).stream().anyMatch(Expressions::mayFail);
    }

    /** The expression as EXPLAIN shows it, with {@code #0} for the first input. */
    public static String print(Expression expression) {
        return print(expression, index -> "#" + index);
    }

    public static String print(Expression expression, IntFunction<String> inputNames) {
        return new ExpressionPrinter(inputNames).print(expression);
    }

    /** Whether the cast succeeds for every value. */
    static boolean isWidening(DataType from, DataType to) {
        if (from.kind() == TypeKind.DECIMAL || from.isInteger()) {
            return to.layout() == Layout.FLOAT64
                    || (to.isInteger() && from.isInteger() && from.integerDigits() <= to.integerDigits())
                    || (to.kind() == TypeKind.DECIMAL
                            && from.scale() <= to.scale()
                            && from.integerDigits() <= to.integerDigits());
        }
        return Casts.isIdentity(from, to);
    }

    // LIKE fails only for a pattern that ends in its escape character.
    private static boolean isFixedLike(Call call) {
        return List.of("like", "ilike").contains(call.function().name())
                && call.arguments().get(1) instanceof Literal literal
                && literal.value() instanceof String pattern
                && !pattern.endsWith("\\");
    }

    private static List<Expression> map(List<Expression> expressions, UnaryOperator<Expression> rewrite) {
        List<Expression> rewritten = new ArrayList<>(expressions.size());
        for (Expression expression : expressions) {
            rewritten.add(rewrite.apply(expression));
        }
        return rewritten;
    }
}
