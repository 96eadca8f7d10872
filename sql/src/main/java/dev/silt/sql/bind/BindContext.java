package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.spi.SystemTable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** What all parts of one statement's binding share. */
public final class BindContext {
    private static final int MAX_DEPTH = 1000;

    final Algebra algebra = new Algebra();
    final PlanSizes planSizes = new PlanSizes();
    final StatementCatalog catalog;

    /** Each view is bound once, so that a statement that uses it twice can compute it once. */
    final Map<String, BoundQuery> views = new HashMap<>();

    final Set<String> viewsBeingBound = new HashSet<>();

    private final List<Expression> parameters;
    private final UnaryOperator<String> settings;
    private final Function<RelNode, Expression> evaluator;
    private final Cancellation cancellation;
    private final IdentityHashMap<Expression, Long> sizes = new IdentityHashMap<>();
    private final Map<String, ScalarFunction> functions = new HashMap<>();
    private @Nullable Relations relations;
    private int correlations;
    private int depth;
    private boolean singleUse;
    private boolean describing;

    /** For learning a query's columns without running any of it. */
    public BindContext(StatementCatalog catalog, UnaryOperator<String> settings, Cancellation cancellation) {
        this(catalog, List.of(), settings, cancellation, BindContext::unevaluated);
    }

    /** The evaluator runs a relation of one row and one column. */
    public BindContext(
            StatementCatalog catalog,
            List<Expression> parameters,
            UnaryOperator<String> settings,
            Cancellation cancellation,
            Function<RelNode, Expression> evaluator) {
        this.cancellation = cancellation;
        this.evaluator = evaluator;
        this.catalog = catalog;
        this.parameters = parameters;
        this.settings = settings;
    }

    /** For learning the types of a statement whose parameters have no values yet, and stand as NULLs. */
    public static BindContext describing(
            StatementCatalog catalog,
            List<Expression> parameters,
            UnaryOperator<String> settings,
            Cancellation cancellation) {
        BindContext context = new BindContext(catalog, parameters, settings, cancellation, BindContext::unevaluated);
        context.describing = true;
        return context;
    }

    /** Whether a constant is NULL, and will be when the statement runs. */
    boolean isSurelyNull(Expression.Literal constant) {
        return constant.isNull() && !describing;
    }

    private static Expression unevaluated(RelNode rel) {
        return new Expression.Literal(Algebra.types(rel).getFirst(), null);
    }

    /** Whether the plan holds a session's setting, a subquery's value or a fact of the catalog, and so cannot be used again. */
    public boolean isSingleUse() {
        return singleUse;
    }

    String setting(String name) {
        singleUse = true;
        return settings.apply(name);
    }

    Relations relations() {
        singleUse = true;
        if (relations == null) {
            relations = new Relations(catalog);
        }
        return relations;
    }

    /** A name that is not a user's may be that of a table of PostgreSQL's catalog, until a user takes it. */
    @Nullable
    SystemTable findSystemTable(SqlIdentifier identifier) {
        String name = TableNames.of(identifier);
        singleUse |= identifier.isSimple();
        return catalog.findSystemTable(
                identifier.isSimple() && !name.contains(".") ? TableNames.POSTGRES_SCHEMA + "." + name : name);
    }

    /** One for each name, so that equal calls are equal expressions. */
    ScalarFunction function(String name, RowFunction body) {
        return functions.computeIfAbsent(name, _ -> RowCalls.function(name, body));
    }

    Expression evaluate(RelNode rel) {
        singleUse = true;
        return evaluator.apply(rel);
    }

    Expression parameter(String number) {
        int index = number.length() > 9 ? -1 : Integer.parseInt(number.replace("_", "")) - 1;
        if (index < 0 || index >= parameters.size()) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "no value was given for parameter $" + number);
        }
        return parameters.get(index);
    }

    Expression measured(Expression expression) {
        Conditions.requireSize(size(expression));
        return expression;
    }

    private long size(Expression expression) {
        List<Expression> children = Expressions.children(expression);
        Long known = children.isEmpty() ? Long.valueOf(1) : sizes.get(expression);
        if (known == null) {
            known = 1 + children.stream().mapToLong(this::size).sum();
            sizes.put(expression, known);
        }
        return known;
    }

    int nextCorrelation() {
        return correlations++;
    }

    /** Runs a step of a recursion, limits its depth, and gives its errors the node's position. */
    <T> T descend(SqlNode node, Supplier<T> step) {
        cancellation.check();
        try {
            if (++depth > MAX_DEPTH) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the statement chains or nests more than %d operations".formatted(MAX_DEPTH));
            }
            return step.get();
        } catch (SiltException e) {
            // Running out of time is the fault of no place in the text.
            cancellation.check();
            throw ErrorPlaces.place(e, node);
        } finally {
            depth--;
        }
    }
}
