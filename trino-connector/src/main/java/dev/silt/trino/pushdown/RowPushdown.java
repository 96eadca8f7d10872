package dev.silt.trino.pushdown;

import static io.trino.spi.expression.StandardFunctions.AND_FUNCTION_NAME;
import static io.trino.spi.expression.StandardFunctions.CAST_FUNCTION_NAME;
import static io.trino.spi.type.BigintType.BIGINT;
import static io.trino.spi.type.BooleanType.BOOLEAN;

import dev.silt.trino.table.Domains;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import dev.silt.trino.table.Sql;
import dev.silt.trino.table.Types;
import io.trino.spi.connector.Assignment;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorTableHandle;
import io.trino.spi.connector.Constraint;
import io.trino.spi.connector.ConstraintApplicationResult;
import io.trino.spi.connector.ProjectionApplicationResult;
import io.trino.spi.connector.SortItem;
import io.trino.spi.connector.SortOrder;
import io.trino.spi.expression.Call;
import io.trino.spi.expression.ConnectorExpression;
import io.trino.spi.expression.Constant;
import io.trino.spi.expression.Variable;
import io.trino.spi.predicate.Domain;
import io.trino.spi.predicate.TupleDomain;
import io.trino.spi.type.DecimalType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Pushes filters, computed columns and limits into a table that still {@link SiltTable#acceptsSteps accepts steps}. */
public final class RowPushdown {
    private RowPushdown() {}

    public static Optional<ConstraintApplicationResult<ConnectorTableHandle>> filter(
            SiltTable table, Constraint constraint) {
        TupleDomain<ColumnHandle> pushed = Domains.expressible(constraint.getSummary());
        Map<ColumnHandle, Domain> pushedDomains = pushed.getDomains().orElse(Map.of());
        TupleDomain<ColumnHandle> remainingDomain = pushed.isNone()
                ? TupleDomain.all()
                : constraint.getSummary().filter((column, domain) -> !domain.equals(pushedDomains.get(column)));

        ExpressionPushdown expressions = new ExpressionPushdown(constraint.getAssignments());
        List<Sql> conditions = new ArrayList<>();
        List<ConnectorExpression> remaining = new ArrayList<>();
        for (ConnectorExpression conjunct : conjuncts(constraint.getExpression())) {
            expressions.translate(conjunct).ifPresentOrElse(conditions::add, () -> remaining.add(conjunct));
        }
        SiltTable filtered = table.withFilter(pushed, conditions);
        if (filtered.equals(table)) {
            return Optional.empty();
        }
        ConnectorExpression rest = switch (remaining.size()) {
            case 0 -> Constant.TRUE;
            case 1 -> remaining.getFirst();
            default -> new Call(BOOLEAN, AND_FUNCTION_NAME, remaining);
        };
        return Optional.of(new ConstraintApplicationResult<>(filtered, remainingDomain, rest, true));
    }

    /** Takes what stands between a table and its sums, since Trino offers an aggregation only over plain columns. */
    public static Optional<ProjectionApplicationResult<ConnectorTableHandle>> project(
            SiltTable table, List<ConnectorExpression> projections, Map<String, ColumnHandle> assignments) {
        ExpressionPushdown expressions = new ExpressionPushdown(assignments);
        Map<SiltColumn, String> variables = new LinkedHashMap<>();
        assignments.keySet().forEach(name -> variables.put(expressions.column(name), name));
        List<ConnectorExpression> rewritten = new ArrayList<>();
        for (ConnectorExpression projection : projections) {
            Optional<Sql> value = isWorthComputing(projection) ? expressions.translate(projection) : Optional.empty();
            if (value.isEmpty()) {
                rewritten.add(projection);
                continue;
            }
            SiltColumn column = SiltColumn.computed(value.get(), projection.getType());
            for (int number = 0; !variables.containsKey(column); number++) {
                if (!variables.containsValue("computed" + number)) {
                    variables.put(column, "computed" + number);
                }
            }
            rewritten.add(new Variable(variables.get(column), column.type()));
        }
        if (rewritten.equals(projections)) {
            return Optional.empty();
        }
        List<Assignment> outputs = variables.entrySet().stream()
                .map(entry -> new Assignment(
                        entry.getValue(), entry.getKey(), entry.getKey().type()))
                .toList();
        return Optional.of(new ProjectionApplicationResult<>(table, rewritten, outputs, false));
    }

    /** Empty if Silt would order the rows otherwise. */
    public static Optional<SiltTable> limit(
            SiltTable table, long count, List<SortItem> items, Map<String, ColumnHandle> assignments) {
        ExpressionPushdown expressions = new ExpressionPushdown(assignments);
        List<Sql> order = new ArrayList<>();
        for (SortItem item : items) {
            SiltColumn column = expressions.column(item.getName());
            if (Types.hasNaN(column.type())) {
                return Optional.empty();
            }
            SortOrder direction = item.getSortOrder();
            order.add(Sql.format(
                    (direction.isAscending() ? "? ASC" : "? DESC")
                            + (direction.isNullsFirst() ? " NULLS FIRST" : " NULLS LAST"),
                    column.value()));
        }
        return Optional.of(table.withLimit(new SiltTable.Limit(count, order)));
    }

    /** Other casts mostly lead to joins, where they would widen the stream and hide a column's statistics. */
    private static boolean isWorthComputing(ConnectorExpression projection) {
        return projection instanceof Call call
                && (call.getFunctionName().equals(CAST_FUNCTION_NAME)
                        ? call.getType().equals(BIGINT)
                        : call.getType() instanceof DecimalType);
    }

    private static List<ConnectorExpression> conjuncts(ConnectorExpression expression) {
        if (expression instanceof Call call && call.getFunctionName().equals(AND_FUNCTION_NAME)) {
            return call.getArguments().stream()
                    .flatMap(argument -> conjuncts(argument).stream())
                    .toList();
        }
        return expression.equals(Constant.TRUE) ? List.of() : List.of(expression);
    }
}
