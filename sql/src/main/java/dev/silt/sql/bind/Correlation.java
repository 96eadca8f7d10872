package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.unnest.Subqueries;
import dev.silt.sql.unnest.SubqueryBranch;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** A subquery's references to the query around it. Each becomes a parameter until the subquery is joined. */
final class Correlation {
    private final BindContext context;
    private final ExpressionBinder owner;
    private final Map<Integer, Expression> values = new LinkedHashMap<>();

    Correlation(BindContext context, ExpressionBinder owner) {
        this.context = context;
        this.owner = owner;
    }

    @Nullable
    Expression find(SqlIdentifier name) {
        Expression found = owner.find(name);
        if (found == null || !Conditions.readsColumns(found)) {
            return found;
        }
        Expression value = owner.finish(found);
        for (Map.Entry<Integer, Expression> known : values.entrySet()) {
            if (known.getValue().equals(value)) {
                return new Expression.Parameter(known.getKey(), value.type());
            }
        }
        int id = context.nextCorrelation();
        values.put(id, value);
        return new Expression.Parameter(id, value.type());
    }

    List<Scope.Field> visibleFields() {
        return owner.visibleFields();
    }

    Subqueries joining(RelNode outer, RelNode subquery) {
        Set<RelNode> withQueries = owner.environment.withQueries().values().stream()
                .map(BoundQuery::rel)
                .collect(Collectors.toSet());
        SubqueryBranch branch = new SubqueryBranch(owner.guards.conditions(), context.nextCorrelation(), withQueries);
        return new Subqueries(context.algebra, outer, subquery, values, branch);
    }
}
