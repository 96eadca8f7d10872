package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.unnest.Subqueries;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** Binds one join of a FROM clause. */
final class JoinBinder {
    private final BindContext context;
    private final Environment environment;

    JoinBinder(BindContext context, Environment environment) {
        this.context = context;
        this.environment = environment;
    }

    ScopedRows bind(SqlJoin join) {
        JoinType type = switch (join.getJoinType()) {
            case LEFT -> JoinType.LEFT;
            case RIGHT -> JoinType.RIGHT;
            case FULL -> JoinType.FULL;
            default -> JoinType.INNER;
        };
        boolean cross = join.getJoinType().name().equals("CROSS")
                || join.getJoinType().name().equals("COMMA");
        if (cross != (join.getCondition() == null && !join.isNatural())) {
            throw ErrorPlaces.error(
                    join,
                    ErrorCode.SYNTAX_ERROR,
                    "syntax error: a JOIN needs ON or USING, and a CROSS JOIN takes neither");
        }
        FromBinder tables = new FromBinder(context);
        ScopedRows left = tables.bind(join.getLeft(), environment);
        Correlation correlation = new Correlation(context, new ExpressionBinder(context, environment, left));
        boolean lateral = isLateral(join.getRight()) && (type == JoinType.INNER || type == JoinType.LEFT);
        ScopedRows right = tables.bind(join.getRight(), lateral ? environment.inside(correlation) : environment);
        SqlNode on = join.getConditionType() == JoinConditionType.ON ? join.getCondition() : null;
        List<String> using = usingColumns(join, left.scope(), right.scope());
        if (type == JoinType.INNER) {
            ScopedRows product = lateral
                    ? attach(type, left, right, correlation)
                    : combine(Algebra.join(type, left.rel(), right.rel(), List.of()), left, right);
            return innerJoin(product, left.scope().fields().size(), on, using);
        } else if (lateral || (on != null && Syntax.hasSubquery(on))) {
            if (type == JoinType.FULL || !using.isEmpty()) {
                throw Syntax.unsupported(join, "a subquery in the condition of a FULL JOIN, or LATERAL with USING");
            }
            return type == JoinType.LEFT
                    ? dependentJoin(left, right, on, correlation)
                    : dependentRightJoin(left, right, on);
        }
        return outerJoin(type, left, right, on, using);
    }

    private ScopedRows innerJoin(ScopedRows product, int leftFields, @Nullable SqlNode on, List<String> using) {
        ExpressionBinder binder = new ExpressionBinder(context, environment, product);
        binder.filter(on);
        UsingColumns merged = new UsingColumns(product.scope(), leftFields, using);
        return merged.over(Algebra.filter(binder.rel(), merged.conditions()), JoinType.INNER);
    }

    private ScopedRows outerJoin(
            JoinType type, ScopedRows left, ScopedRows right, @Nullable SqlNode on, List<String> using) {
        // The algebra has no right joins: the sides swap, and the scope keeps their written order.
        boolean swap = type == JoinType.RIGHT;
        RelNode first = swap ? right.rel() : left.rel();
        RelNode second = swap ? left.rel() : right.rel();
        UnaryOperator<Expression> shift = value -> Conditions.shift(value, Algebra.width(first));
        Scope scope = swap
                ? left.scope().map(shift).plus(right.scope())
                : left.scope().plus(right.scope().map(shift));
        UsingColumns merged = new UsingColumns(scope, left.scope().fields().size(), using);
        ScopedRows product = new ScopedRows(Algebra.join(JoinType.INNER, first, second, List.of()), scope);
        ExpressionBinder binder = new ExpressionBinder(context, environment, product);
        List<Expression> conditions = on == null ? merged.conditions() : List.of(binder.condition(on));
        if (on != null && !binder.rel().equals(product.rel())) {
            throw Syntax.unsupported(on, "CASE, IN or NULLIF on a random value in the condition of an outer join");
        }
        return merged.over(Algebra.join(swap ? JoinType.LEFT : type, first, second, conditions), type);
    }

    /** A left join whose right side, filtered by the condition, is a subquery of the left. */
    private ScopedRows dependentJoin(ScopedRows left, ScopedRows right, @Nullable SqlNode on, Correlation correlation) {
        ExpressionBinder binder = new ExpressionBinder(context, environment.inside(correlation), right);
        binder.filter(on);
        return attach(JoinType.LEFT, left, new ScopedRows(binder.rel(), right.scope()), correlation);
    }

    private ScopedRows dependentRightJoin(ScopedRows left, ScopedRows right, @Nullable SqlNode on) {
        ScopedRows swapped = dependentJoin(
                /* left= */ right,
                /* right= */ left,
                on,
                new Correlation(context, new ExpressionBinder(context, environment, right)));
        List<Scope.Field> fields = new ArrayList<>(swapped.scope().fields());
        Collections.rotate(fields, left.scope().fields().size());
        return new ScopedRows(swapped.rel(), new Scope(fields));
    }

    private static ScopedRows attach(JoinType type, ScopedRows left, ScopedRows right, Correlation correlation) {
        Subqueries.Attached attached =
                correlation.joining(left.rel(), right.rel()).values(type);
        // Every field is a plain column, so that an outer join above makes it NULL.
        RelNode rel =
                Algebra.project(attached.rel(), Conditions.concat(Algebra.columns(left.rel()), attached.values()));
        return combine(rel, left, right);
    }

    private static ScopedRows combine(RelNode rel, ScopedRows left, ScopedRows right) {
        int width = Algebra.width(left.rel());
        return new ScopedRows(rel, left.scope().plus(right.scope().map(value -> Conditions.shift(value, width))));
    }

    private static List<String> usingColumns(SqlJoin join, Scope left, Scope right) {
        if (join.isNatural()) {
            return left.columnsOf(null).stream()
                    .map(Scope.Field::name)
                    .filter(name -> right.find(null, name) != null)
                    .toList();
        }
        return join.getCondition() instanceof SqlNodeList names ? Syntax.names(names) : List.of();
    }

    private static boolean isLateral(SqlNode table) {
        return switch (table.getKind()) {
            case LATERAL -> true;
            case AS -> isLateral(Syntax.operands(table).getFirst());
            case JOIN -> isLateral(((SqlJoin) table).getLeft()) || isLateral(((SqlJoin) table).getRight());
            default -> table instanceof FunctionCall;
        };
    }
}
