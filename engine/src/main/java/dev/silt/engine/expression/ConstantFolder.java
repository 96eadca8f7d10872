package dev.silt.engine.expression;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Case;
import dev.silt.engine.expression.Expression.Cast;
import dev.silt.engine.expression.Expression.Coalesce;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.expression.Expression.Parameter;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.expression.Expression.When;
import dev.silt.engine.kernel.Budget;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Computes the constant parts of an expression, and brings comparisons into the form that filters and pruning work on
 * best. It never raises an error: a part that fails is left to fail if a row ever reaches it.
 */
public final class ConstantFolder {
    private static final EvaluationContext NO_SESSION =
            new EvaluationContext(ZoneOffset.UTC, 0, Set.of(), Budget.SMALL);
    private static final int MIN_IN_LIST_ITEMS = 3;

    private final @Nullable EvaluationContext context;

    private ConstantFolder(@Nullable EvaluationContext context) {
        this.context = context;
    }

    /** Folds only what holds in every session at every time, so that the result can be cached. */
    public static Expression fold(Expression expression) {
        return new ConstantFolder(null).rewrite(expression);
    }

    /** Also folds what depends on the time zone and the statement's time. */
    public static Expression fold(Expression expression, EvaluationContext context) {
        return new ConstantFolder(context.withBudget(Budget.SMALL)).rewrite(expression);
    }

    private Expression rewrite(Expression original) {
        Expression expression = Expressions.mapChildren(original, this::rewrite);
        return switch (expression) {
            case Input _, Literal _, Parameter _ -> expression;
            case Untyped untyped -> new Literal(untyped.type(), untyped.text());
            case And and -> junction(Expressions.conjuncts(and), Expression.FALSE, Expressions::and);
            case Or or -> junction(gatherEqualities(Expressions.disjuncts(or)), Expression.TRUE, Expressions::or);
            case Not(Not(Expression operand)) -> operand;
            case Case choice -> foldCase(choice);
            case Coalesce coalesce -> foldCoalesce(coalesce);
            case Cast(Expression operand, DataType type, CastMode _)
            when operand.type().equals(type) -> operand;
            case Cast(Literal literal, DataType type, CastMode _)
            when Casts.isExact(type) && Expressions.isWidening(literal.type(), type) ->
                new Literal(type, literal.isNull() ? null : CastRemoval.toDecimal(literal));
            default -> foldOperator(expression);
        };
    }

    private Expression foldOperator(Expression expression) {
        if (expression instanceof Call call && call.function().has(ScalarFunction.Trait.VOLATILE)) {
            return expression;
        }
        List<Expression> operands = Expressions.children(expression);
        boolean strict = expression instanceof Comparison
                || expression instanceof Cast
                || (expression instanceof Call call && !call.function().has(ScalarFunction.Trait.ACCEPTS_NULLS));
        if (strict && operands.stream().anyMatch(ConstantFolder::isNull)) {
            return new Literal(expression.type(), null);
        }
        if (operands.stream().allMatch(Literal.class::isInstance)) {
            return context == null && dependsOnSession(expression) ? expression : evaluate(expression);
        }
        return switch (expression) {
            case Comparison comparison -> CastRemoval.simplify(comparison, context == null ? null : context.zone());
            case InList in -> CastRemoval.simplify(in);
            default -> expression;
        };
    }

    private Expression evaluate(Expression expression) {
        try {
            ValueVector value = Evaluator.evaluateOnce(expression, context == null ? NO_SESSION : context);
            return Literal.read(expression.type(), value, 0);
        } catch (SiltException deferred) {
            return expression;
        }
    }

    private static boolean dependsOnSession(Expression expression) {
        return (expression instanceof Call call && call.function().has(ScalarFunction.Trait.STABLE))
                || (expression instanceof Cast cast
                        && Casts.dependsOnZone(cast.operand().type(), cast.type()));
    }

    private static Expression junction(
            List<Expression> operands, Literal deciding, Function<List<Expression>, Expression> join) {
        if (operands.contains(deciding)) {
            return deciding;
        }
        boolean allNull = !operands.isEmpty() && operands.stream().allMatch(ConstantFolder::isNull);
        return allNull ? operands.getFirst() : join.apply(operands);
    }

    /** Turns {@code x = 1 OR x = 2 OR x = 3} into an IN list, in the place of the first of them. */
    private static List<Expression> gatherEqualities(List<Expression> operands) {
        Map<Expression, List<Expression>> items = new HashMap<>();
        for (Expression operand : operands) {
            if (operand instanceof Comparison equality && isEqualityWithValue(equality)) {
                items.computeIfAbsent(equality.left(), _ -> new ArrayList<>()).add(equality.right());
            }
        }
        List<Expression> gathered = new ArrayList<>();
        Set<Expression> listed = new HashSet<>();
        for (Expression operand : operands) {
            if (!(operand instanceof Comparison equality && isEqualityWithValue(equality))) {
                gathered.add(operand);
                continue;
            }
            List<Expression> values = items.getOrDefault(equality.left(), List.of());
            if (values.size() < MIN_IN_LIST_ITEMS) {
                gathered.add(operand);
            } else if (listed.add(equality.left())) {
                gathered.add(new InList(equality.left(), values));
            }
        }
        return gathered;
    }

    private static boolean isEqualityWithValue(Comparison comparison) {
        return comparison.comparator() == Comparator.EQUAL
                && InLists.isValue(comparison.right())
                && !Expressions.isVolatile(comparison.left());
    }

    private static Expression foldCase(Case choice) {
        List<When> branches = new ArrayList<>();
        Expression otherwise = choice.otherwise();
        for (When branch : choice.branches()) {
            if (branch.condition().equals(Expression.TRUE)) {
                otherwise = branch.result();
                break;
            }
            if (!(branch.condition() instanceof Literal)) {
                branches.add(branch);
            }
        }
        return branches.isEmpty() ? otherwise : new Case(branches, otherwise);
    }

    private static Expression foldCoalesce(Coalesce coalesce) {
        List<Expression> operands = new ArrayList<>();
        for (Expression operand : coalesce.operands()) {
            if (!isNull(operand)) {
                operands.add(operand);
            }
            if (InLists.isValue(operand)) {
                break;
            }
        }
        if (operands.size() > 1) {
            return new Coalesce(operands);
        }
        return operands.isEmpty() ? new Literal(coalesce.type(), null) : operands.getFirst();
    }

    private static boolean isNull(Expression expression) {
        return expression instanceof Literal literal && literal.isNull();
    }
}
