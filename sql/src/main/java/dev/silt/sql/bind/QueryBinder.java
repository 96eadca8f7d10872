package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.catalog.View;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.ScriptParser;
import dev.silt.sql.parse.Select;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/** Turns a query's syntax into Calcite's algebra, with every name resolved and every type taken from the engine. */
public final class QueryBinder {
    private final BindContext context;

    public QueryBinder(BindContext context) {
        this.context = context;
    }

    public BoundQuery bind(SqlNode query) {
        return bind(query, Environment.EMPTY);
    }

    /** The view's query, under the view's column names. */
    public BoundQuery bind(View view) {
        String key = Names.fold(view.name());
        BoundQuery known = context.views.get(key);
        if (known != null) {
            return known;
        } else if (!context.viewsBeingBound.add(key)) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION, "view \"%s\" refers to itself".formatted(view.name()));
        }
        try {
            Environment environment = new Environment(Map.of(), null, view.horizons(), Set.of(), false);
            BoundQuery query = shared(
                    bind(ScriptParser.parseQuery(view.text()), environment).renamed(view.columns()));
            context.views.put(key, query);
            return query;
        } catch (SiltException e) {
            // A position in the view's text would mislead.
            throw new SiltException(e.code(), "in view \"%s\": %s".formatted(view.name(), e.getMessage()), e);
        } finally {
            context.viewsBeingBound.remove(key);
        }
    }

    /** A value without columns, cast as if it were stored in a column of the type. */
    public Expression bindConstant(SqlNode node, DataType type) {
        if (Syntax.hasSubquery(node)) {
            throw Syntax.invalid(node, "a DEFAULT cannot hold a subquery");
        }
        return context.descend(
                node, () -> standingAlone(ExpressionBinder.withoutColumns(context, Environment.EMPTY), node, type));
    }

    /** A column's value in a new type, as an expression whose only input is the old value. */
    public Expression bindConversion(Column column, DataType type, @Nullable SqlNode using) {
        Expression value = new Expression.Input(0, column.type());
        if (using == null) {
            return Coercion.cast(value, type, CastMode.EXPLICIT);
        } else if (Syntax.hasSubquery(using)) {
            throw Syntax.unsupported(using, "a subquery in USING");
        }
        RelNode rel = context.algebra.leaf(new ValuesNode(List.of(column.type()), List.of()));
        ScopedRows relation = new ScopedRows(rel, Scope.of("", List.of(column.name()), List.of(value)));
        return standingAlone(new ExpressionBinder(context, Environment.EMPTY, relation), using, type);
    }

    /** An expression that is evaluated without a plan, so that nothing can be computed ahead of it. */
    private static Expression standingAlone(ExpressionBinder binder, SqlNode node, DataType type) {
        Expression value = binder.bind(node);
        if (!(binder.rel() instanceof LeafRel)) {
            throw Syntax.unsupported(node, "generate_series, or CASE, IN or NULLIF on a random value, in this place");
        }
        return Coercion.cast(value, type, CastMode.ASSIGNMENT);
    }

    BoundQuery bind(SqlNode query, Environment environment) {
        return bind(query, environment, SelectBinder.Tail.NONE);
    }

    private BoundQuery bind(SqlNode query, Environment environment, SelectBinder.Tail tail) {
        BoundQuery bound = context.descend(query, () -> switch (query) {
            case Select select -> SelectBinder.bind(context, environment, select, tail);
            case SqlWith with -> bind(with.body, define(with.withList, environment), tail);
            default -> {
                BoundQuery unordered = bindUnordered(query, environment);
                yield tail.equals(SelectBinder.Tail.NONE)
                        ? unordered
                        : SelectBinder.order(context, environment, unordered, tail);
            }
        });
        context.planSizes.check(bound.rel());
        return bound;
    }

    private BoundQuery bindUnordered(SqlNode query, Environment environment) {
        return switch (query.getKind()) {
            case ORDER_BY -> {
                SqlOrderBy ordered = (SqlOrderBy) query;
                yield bind(
                        ordered.query,
                        environment,
                        new SelectBinder.Tail(
                                ordered.orderList,
                                count(ordered.offset, environment),
                                count(ordered.fetch, environment)));
            }
            case UNION, INTERSECT, EXCEPT -> new SetOperationBinder(this, environment).bind((SqlCall) query);
            case VALUES -> new ValuesBinder(context, environment).bind((SqlCall) query);
            case EXPLICIT_TABLE -> {
                ScopedRows table =
                        new FromBinder(context).bind(Syntax.operands(query).getFirst(), environment);
                List<Scope.Field> fields = table.scope().fields();
                yield new BoundQuery(
                        Algebra.project(
                                table.rel(),
                                fields.stream().map(Scope.Field::value).toList()),
                        fields.stream().map(Scope.Field::name).toList());
            }
            default -> throw ErrorPlaces.error(query, ErrorCode.SYNTAX_ERROR, "syntax error: expected a query");
        };
    }

    private @Nullable Expression count(@Nullable SqlNode node, Environment environment) {
        if (node == null) {
            return null;
        }
        Expression count = context.descend(
                node,
                () -> ConstantFolder.fold(Coercion.cast(
                        ExpressionBinder.constant(context, environment, node), DataType.BIGINT, CastMode.ASSIGNMENT)));
        if (count instanceof Expression.Literal literal && literal.value() instanceof Long rows && rows < 0) {
            throw ErrorPlaces.error(node, ErrorCode.INVALID_VALUE, "LIMIT and OFFSET cannot be negative");
        }
        return count;
    }

    Environment define(List<SqlNode> with, Environment outer) {
        Environment environment = outer;
        Set<String> names = new HashSet<>();
        for (SqlNode node : with) {
            SqlWithItem item = (SqlWithItem) node;
            String name = item.name.getSimple();
            if (!names.add(Names.fold(name))) {
                throw ErrorPlaces.error(item, ErrorCode.AMBIGUOUS_NAME, "WITH defines \"%s\" twice".formatted(name));
            }
            BoundQuery query =
                    bind(item.query, item.recursive.booleanValue() ? environment.defining(name) : environment);
            SqlNodeList columns = item.columnList;
            environment =
                    environment.with(name, shared(columns == null ? query : query.renamed(Syntax.names(columns))));
        }
        return environment;
    }

    private BoundQuery shared(BoundQuery query) {
        return new BoundQuery(context.algebra.share(query.rel()), query.names());
    }
}
