package dev.silt.engine.expression;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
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
import dev.silt.engine.kernel.Compare;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.Optimization;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compiles folded expressions to steps that all run on one selection, and runs them. An expression is computed once: a
 * program reuses its own steps, and those that its parent, which runs on more rows, has taken before it.
 */
final class Program {
    private final EvaluationContext context;
    private final @Nullable Program parent;
    private final boolean useDictionaries;
    private final Map<Expression, ProgramNode> compiled = new HashMap<>();
    private final List<ProgramNode> steps = new ArrayList<>();

    Program(EvaluationContext context) {
        this(context, null, context.isEnabled(Optimization.DICTIONARY));
    }

    private Program(EvaluationContext context, @Nullable Program parent, boolean useDictionaries) {
        this.context = context;
        this.parent = parent;
        this.useDictionaries = useDictionaries;
    }

    EvaluationContext context() {
        return context;
    }

    boolean usesConstants() {
        return context.isEnabled(Optimization.CONSTANT);
    }

    /** A program for some of this one's rows, to run within the step that is being compiled. */
    Program child() {
        return new Program(context, this, useDictionaries);
    }

    /** A program that shares nothing, and so can run on a dictionary's entries as well as on rows. */
    Program detached() {
        return new Program(context, null, false);
    }

    /** The column by whose dictionary the expression can be evaluated. */
    @Nullable
    Input dictionaryInput(Expression expression) {
        boolean trivial = expression instanceof Input
                || expression instanceof IsNull(Input _)
                || expression instanceof Not(IsNull(Input _));
        return useDictionaries && !trivial ? DictionaryMemo.soleInput(expression) : null;
    }

    void run(ColumnSource source, Selection selection) {
        for (int i = 0; i < steps.size(); i++) {
            steps.get(i).run(source, selection);
        }
    }

    ProgramNode[] addAll(List<Expression> expressions) {
        ProgramNode[] nodes = new ProgramNode[expressions.size()];
        for (int i = 0; i < nodes.length; i++) {
            nodes[i] = add(expressions.get(i));
        }
        return nodes;
    }

    ProgramNode add(Expression expression) {
        if (expression instanceof Cast cast && Casts.isIdentity(cast.operand().type(), cast.type())) {
            return add(cast.operand());
        }
        for (Program scope = this; scope != null; scope = scope.parent) {
            ProgramNode known = scope.compiled.get(expression);
            if (known != null) {
                return known;
            }
        }
        context.budget().addOperation();
        Input input = dictionaryInput(expression);
        ProgramNode node = input == null
                ? compile(expression)
                : new DictionaryNode(
                        expression.type(), input.index(), detached().toBranch(expression));
        steps.add(node);
        if (!Expressions.isVolatile(expression)) {
            compiled.put(expression, node);
        }
        return node;
    }

    Branch toBranch(Expression expression) {
        return new Branch(this, add(expression));
    }

    Kernel kernelOf(Call call) {
        List<DataType> types = call.arguments().stream().map(Expression::type).toList();
        return call.function().factory().create(types, call.type(), context);
    }

    private ProgramNode compile(Expression expression) {
        return switch (expression) {
            case Input input -> new ProgramNode.Column(input);
            case Literal literal -> new ProgramNode.Constant(literal);
            case Untyped untyped -> new ProgramNode.Constant(new Literal(untyped.type(), untyped.text()));
            case Parameter _ ->
                throw new SiltException(ErrorCode.INVALID_QUERY, "a value of the outer query cannot be used here");
            case Cast cast -> strict(cast, Casts.create(cast.operand().type(), cast.type(), cast.mode(), context));
            case Comparison comparison -> strict(comparison, new Compare(comparison.comparator(), context));
            case Not not -> strict(not, Program::negate);
            case Call call ->
                new KernelNode(
                        call.type(),
                        kernelOf(call),
                        addAll(call.arguments()),
                        !call.function().has(ScalarFunction.Trait.ACCEPTS_NULLS),
                        usesConstants() && !call.function().has(ScalarFunction.Trait.VOLATILE));
            case InList in
            when InLists.isSet(in) ->
                new KernelNode(in.type(), InLists.toSet(in), addAll(List.of(in.operand())), true, usesConstants());
            case InList in -> new LogicNode(branches(InLists.split(in)), true);
            case And and -> new LogicNode(branches(and.operands()), false);
            case Or or -> new LogicNode(branches(or.operands()), true);
            case IsNull isNull -> new ProgramNode.Test(new PredicateCompiler(this).compile(isNull, true));
            case IsDistinct distinct ->
                new KernelNode(
                        distinct.type(),
                        Program::differ,
                        addAll(Expressions.children(distinct)),
                        false,
                        usesConstants());
            case Coalesce coalesce -> new CoalesceNode(coalesce.type(), branches(coalesce.operands()));
            case Case choice -> compileCase(choice);
        };
    }

    private ProgramNode strict(Expression expression, Kernel kernel) {
        return new KernelNode(
                expression.type(), kernel, addAll(Expressions.children(expression)), true, usesConstants());
    }

    private List<Branch> branches(List<Expression> expressions) {
        return expressions.stream()
                .map(expression -> child().toBranch(expression))
                .toList();
    }

    private ProgramNode compileCase(Case choice) {
        List<RowPredicate> conditions = new ArrayList<>();
        List<Expression> results = new ArrayList<>();
        for (When branch : choice.branches()) {
            conditions.add(new PredicateCompiler(this).compile(branch.condition(), true));
            results.add(branch.result());
        }
        results.add(choice.otherwise());
        ValueVector literals = null;
        if (context.isEnabled(Optimization.DICTIONARY) && results.stream().allMatch(Literal.class::isInstance)) {
            literals = InLists.toVector(choice.type(), results);
            if (literals instanceof BytesVector text) {
                text.strings().markDictionary();
            }
        }
        return new CaseNode(choice.type(), conditions, branches(results), literals);
    }

    private static void negate(ValueVector[] arguments, Selection selection, ValueVector result) {
        long[] input = ((Int64Vector) arguments[0]).values();
        long[] output = ((Int64Vector) result).values();
        for (int row = 0, size = selection.size(); row < size; row++) {
            output[row] = input[row] ^ 1;
        }
    }

    private static void differ(ValueVector[] arguments, Selection selection, ValueVector result) {
        long[] output = ((Int64Vector) result).values();
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            output[rows[i]] = arguments[0].compare(rows[i], arguments[1], rows[i]) == 0 ? 0 : 1;
        }
    }
}
