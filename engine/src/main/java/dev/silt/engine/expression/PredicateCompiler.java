package dev.silt.engine.expression;

import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.IsNull;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.Compare;
import dev.silt.engine.kernel.Condition;
import dev.silt.engine.kernel.LongRange;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.vector.Int64Vector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Compiles a folded condition to a predicate that keeps the rows where it is true, or those where it is false. */
final class PredicateCompiler {
    private final Program parent;

    PredicateCompiler(Program parent) {
        this.parent = parent;
    }

    RowPredicate compile(Expression expression, boolean wanted) {
        Input input = parent.dictionaryInput(expression);
        if (input != null) {
            RowPredicate direct = new PredicateCompiler(parent.detached()).compile(expression, wanted);
            return new DictionaryPredicate(input.index(), direct);
        }
        return switch (expression) {
            case Not not -> compile(not.operand(), !wanted);
            case And and -> wanted ? all(and.operands(), true) : any(and.operands(), false);
            case Or or -> wanted ? any(or.operands(), true) : all(or.operands(), false);
            case InList in when InLists.isSet(in) -> condition(List.of(in.operand()), InLists.toSet(in), wanted);
            case InList in -> compile(new Or(InLists.split(in)), wanted);
            case Comparison(Comparator comparator, Expression left, Expression right) -> {
                Compare compare = new Compare(wanted ? comparator : comparator.negate(), parent.context());
                yield condition(List.of(left, right), compare, true);
            }
            case Call call
            when parent.kernelOf(call) instanceof Condition test -> condition(call.arguments(), test, wanted);
            case IsNull isNull -> {
                Branch operand = parent.child().toBranch(isNull.operand());
                yield wanted
                        ? (source, selection) -> Selections.keepNulls(selection, operand.evaluate(source, selection))
                        : (source, selection) -> Selections.dropNulls(selection, operand.evaluate(source, selection));
            }
            default -> {
                Branch value = parent.child().toBranch(expression);
                yield (source, selection) ->
                        Selections.keepBooleans(selection, (Int64Vector) value.evaluate(source, selection), wanted);
            }
        };
    }

    private RowPredicate condition(List<Expression> operands, Condition condition, boolean wanted) {
        Program program = parent.child();
        return new ConditionPredicate(program, program.addAll(operands), condition, wanted, parent.usesConstants());
    }

    private RowPredicate any(List<Expression> operands, boolean wanted) {
        return new Disjunction(
                operands.stream().map(operand -> compile(operand, wanted)).toList());
    }

    /** Fuses the bounds on each operand into one range test, which takes the place of the first of them. */
    private RowPredicate all(List<Expression> operands, boolean wanted) {
        List<RowPredicate> numeric = new ArrayList<>();
        List<RowPredicate> textual = new ArrayList<>();
        List<RowPredicate> fixed = new ArrayList<>();
        Map<Expression, LongRange> ranges = new HashMap<>();
        for (Expression operand : operands) {
            boolean isVolatile = Expressions.isVolatile(operand);
            boolean pinned = isVolatile || Expressions.mayFail(operand);
            List<RowPredicate> group = pinned ? fixed : DictionaryMemo.soleInput(operand) == null ? numeric : textual;
            if (wanted
                    && !isVolatile
                    && operand instanceof Comparison(Comparator comparator, Expression left, Literal right)
                    && comparator != Comparator.NOT_EQUAL
                    && !right.isNull()
                    && right.toVector() instanceof Int64Vector constant
                    && parent.dictionaryInput(operand) == null) {
                LongRange range = ranges.get(left);
                if (range == null) {
                    range = new LongRange(parent.context());
                    ranges.put(left, range);
                    group.add(condition(List.of(left), range, true));
                }
                range.restrict(comparator, constant.get(0));
            } else {
                group.add(compile(operand, wanted));
            }
        }
        numeric.addAll(textual);
        return new Conjunction(numeric, fixed);
    }
}
