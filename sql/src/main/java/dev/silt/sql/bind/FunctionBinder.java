package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.WindowFunction;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.catalog.TypeNames;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Suggestions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds scalar calls: the engine's functions, and those that only the planner can answer. */
final class FunctionBinder {
    private static final Map<String, String> CONSTANTS = Map.of(
            "current_schema",
            TableNames.USER_SCHEMA,
            "current_catalog",
            TableNames.DATABASE,
            "current_database",
            TableNames.DATABASE,
            "current_user",
            Relations.OWNER,
            "session_user",
            Relations.OWNER);

    private final ExpressionBinder binder;

    FunctionBinder(ExpressionBinder binder) {
        this.binder = binder;
    }

    Expression bind(FunctionCall call) {
        String name = call.name();
        if (call.window() != null) {
            throw Syntax.invalid(
                    call, "a window function stands only in a select list or ORDER BY, and not in another");
        } else if (AggregateBinder.isAggregate(call)) {
            throw Syntax.invalid(
                    call,
                    "aggregate %s stands only in a select list, HAVING or ORDER BY, and not in another"
                            .formatted(name));
        } else if (WindowFunction.find(name) != null) {
            throw Syntax.invalid(call, "window function %s needs an OVER clause".formatted(name));
        } else if (name.equals("generate_series")) {
            return series(call);
        } else if (!FunctionCatalog.contains(name)) {
            Expression special = ofCatalog(call);
            if (special != null) {
                return special;
            }
        }
        List<Expression> arguments = name.equals("coalesce")
                ? binder.guards.inTurn(call.getOperandList(), Guards::isNull)
                : binder.partials(call.getOperandList());
        if (CONSTANTS.containsKey(name) && arguments.isEmpty()) {
            return Expression.Literal.of(CONSTANTS.get(name));
        } else if (name.equals("version") && arguments.isEmpty()) {
            return Expression.Literal.of("PostgreSQL %s (Silt)".formatted(binder.context.setting("server_version")));
        } else if (name.equals("pg_typeof") && arguments.size() == 1) {
            return Expression.Literal.of(TypeNames.standard(arguments.getFirst().type()));
        } else if (name.equals("current_setting")
                && arguments.size() == 1
                && Coercion.resolve(arguments.getFirst()) instanceof Expression.Literal setting) {
            return new Expression.Literal(
                    DataType.VARCHAR,
                    setting.isNull() ? null : binder.context.setting(Names.fold(String.valueOf(setting.value()))));
        } else if (!FunctionCatalog.contains(name)) {
            throw unknown(call);
        } else if (call.isDistinct() || call.filter() != null || !call.order().isEmpty()) {
            throw notAggregate(call);
        }
        if (name.equals("round")
                && arguments.size() == 1
                && isExactAverage(call.getOperandList().getFirst())) {
            // PostgreSQL's average is NUMERIC, whose halves round away from zero; those of a DOUBLE round to even.
            arguments.add(Expression.Literal.of(0));
        }
        if (name.equals("nullif") && !arguments.isEmpty()) {
            arguments.set(0, binder.guards.pinned(arguments.getFirst()));
        }
        return FunctionCatalog.call(name, arguments);
    }

    static SiltException notAggregate(FunctionCall call) {
        return Syntax.invalid(
                call, "%s is not an aggregate, so it takes no DISTINCT, ORDER BY or FILTER".formatted(call.name()));
    }

    private @Nullable Expression ofCatalog(FunctionCall call) {
        Expression bound = new ArrayBinder(binder).call(call);
        if (bound == null) {
            bound = new CatalogFunctions(binder, call).bind();
        }
        // No row reaches this call, and no aggregate of PostgreSQL has such a name.
        boolean neverRuns = binder.environment.rowless()
                && call.name().startsWith("pg_")
                && !call.name().equals("pg_typeof");
        return bound == null && neverRuns ? new Expression.Untyped(null) : bound;
    }

    private boolean isExactAverage(SqlNode node) {
        return node instanceof FunctionCall call && call.name().equals("avg") && binder.isExact(call);
    }

    static SiltException unknown(FunctionCall call) {
        Set<String> known = new TreeSet<>(FunctionCatalog.names());
        Stream.of(AggregateFunction.values()).forEach(function -> known.addAll(function.names()));
        Stream.of(WindowFunction.values()).forEach(function -> known.add(function.sqlName()));
        known.add("generate_series");
        return ErrorPlaces.error(
                call,
                ErrorCode.UNKNOWN_FUNCTION,
                "there is no function %s%s".formatted(call.name(), Suggestions.nearest(call.name(), known)));
    }

    /** In a select list, a series multiplies the rows. */
    private Expression series(FunctionCall call) {
        RelNode series = SeriesBinder.bind(binder.context, binder.environment, call);
        binder.extend(Algebra.join(JoinType.INNER, binder.rel(), series, List.of()));
        return binder.lift(Algebra.lastColumn(binder.rel()));
    }
}
