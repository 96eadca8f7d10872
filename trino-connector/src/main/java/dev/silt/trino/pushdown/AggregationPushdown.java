package dev.silt.trino.pushdown;

import static io.trino.spi.type.BigintType.BIGINT;

import dev.silt.trino.table.PushedAggregation;
import dev.silt.trino.table.PushedAggregation.Function;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import dev.silt.trino.table.Sql;
import dev.silt.trino.table.Types;
import io.trino.spi.connector.AggregateFunction;
import io.trino.spi.connector.AggregationApplicationResult;
import io.trino.spi.connector.Assignment;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorTableHandle;
import io.trino.spi.expression.ConnectorExpression;
import io.trino.spi.expression.Variable;
import io.trino.spi.statistics.ColumnStatistics;
import io.trino.spi.statistics.TableStatistics;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Decimals;
import io.trino.spi.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Trino adds no final step to a pushed aggregation, so a single split must merge the shards' groups. That is done only
 * where merging is exact, and where the groups are few enough for one thread.
 */
public final class AggregationPushdown {
    private static final SiltColumn EVERY_ROW = SiltColumn.computed(Sql.of("*"), BIGINT);

    private final ExpressionPushdown expressions;
    private final TableStatistics statistics;

    public AggregationPushdown(Map<String, ColumnHandle> assignments, TableStatistics statistics) {
        expressions = new ExpressionPushdown(assignments);
        this.statistics = statistics;
    }

    public Optional<AggregationApplicationResult<ConnectorTableHandle>> apply(
            SiltTable table, List<AggregateFunction> aggregates, List<ColumnHandle> groupingKeys, int maxGroups) {
        List<SiltColumn> keys =
                groupingKeys.stream().map(SiltColumn.class::cast).toList();
        if (keys.stream().anyMatch(key -> Types.hasNaN(key.type())) || expectedGroups(keys) > maxGroups) {
            return Optional.empty();
        }
        List<PushedAggregation.Call> calls = new ArrayList<>();
        List<ConnectorExpression> projections = new ArrayList<>();
        List<Assignment> outputs = new ArrayList<>();
        for (AggregateFunction aggregate : aggregates) {
            SiltColumn argument = aggregate.getArguments().isEmpty() ? EVERY_ROW : argumentOf(aggregate.getArguments());
            Function function = argument == null ? null : exactFunction(aggregate, argument.type());
            if (argument == null || function == null) {
                return Optional.empty();
            }
            String variable = "aggregate" + calls.size();
            Type type = aggregate.getOutputType();
            // The number keeps equal calls apart, as Trino needs.
            SiltColumn result = SiltColumn.computed(
                    Sql.of("%s(%s)#%d".formatted(aggregate.getFunctionName(), argument, calls.size())), type);
            calls.add(new PushedAggregation.Call(function, argument, result));
            projections.add(new Variable(variable, type));
            outputs.add(new Assignment(variable, result, type));
        }
        return Optional.of(new AggregationApplicationResult<>(
                table.withAggregation(new PushedAggregation(keys, calls)), projections, outputs, Map.of(), true));
    }

    private @Nullable SiltColumn argumentOf(List<ConnectorExpression> arguments) {
        return arguments.size() == 1 && arguments.getFirst() instanceof Variable variable
                ? expressions.column(variable.getName())
                : null;
    }

    /** Sums of floating-point numbers depend on their order, and Trino averages integers as such. */
    private @Nullable Function exactFunction(AggregateFunction aggregate, Type argument) {
        if (aggregate.isDistinct()
                || aggregate.getFilter().isPresent()
                || !aggregate.getSortItems().isEmpty()) {
            return null;
        }
        boolean isDecimal = argument instanceof DecimalType;
        return switch (aggregate.getFunctionName()) {
            case "count" -> Function.COUNT;
            case "sum" -> (isDecimal || argument.equals(BIGINT)) && sumFits(argument) ? Function.SUM : null;
            case "avg" -> isDecimal && sumFits(argument) ? Function.AVG : null;
            case "min" -> Types.hasNaN(argument) ? null : Function.MIN;
            case "max" -> Types.hasNaN(argument) ? null : Function.MAX;
            default -> null;
        };
    }

    /** A shard's sum must not overflow where the total would not. */
    private boolean sumFits(Type argument) {
        return ExpressionPushdown.digits(argument) + Math.log10(Math.max(1, rows())) < Decimals.MAX_PRECISION;
    }

    private double expectedGroups(List<SiltColumn> keys) {
        double groups = 1;
        for (SiltColumn key : keys) {
            ColumnStatistics column = statistics.getColumnStatistics().get(key);
            groups *= column == null
                    ? rows()
                    : Math.max(1, column.getDistinctValuesCount().getValue());
        }
        return Math.min(groups, rows());
    }

    private double rows() {
        return statistics.getRowCount().getValue();
    }
}
