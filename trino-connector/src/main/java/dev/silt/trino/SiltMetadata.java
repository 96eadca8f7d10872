package dev.silt.trino;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;

import dev.silt.trino.config.Bound;
import dev.silt.trino.config.Switch;
import dev.silt.trino.pushdown.AggregationPushdown;
import dev.silt.trino.pushdown.Estimates;
import dev.silt.trino.pushdown.RowPushdown;
import dev.silt.trino.snapshot.QuerySnapshots;
import dev.silt.trino.snapshot.ShardShare;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import io.trino.spi.TrinoException;
import io.trino.spi.connector.AggregateFunction;
import io.trino.spi.connector.AggregationApplicationResult;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ColumnMetadata;
import io.trino.spi.connector.ConnectorMetadata;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.connector.ConnectorTableHandle;
import io.trino.spi.connector.ConnectorTableMetadata;
import io.trino.spi.connector.ConnectorTableVersion;
import io.trino.spi.connector.Constraint;
import io.trino.spi.connector.ConstraintApplicationResult;
import io.trino.spi.connector.LimitApplicationResult;
import io.trino.spi.connector.ProjectionApplicationResult;
import io.trino.spi.connector.RelationColumnsMetadata;
import io.trino.spi.connector.SchemaTableName;
import io.trino.spi.connector.SortItem;
import io.trino.spi.connector.TopNApplicationResult;
import io.trino.spi.expression.ConnectorExpression;
import io.trino.spi.statistics.TableStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Answers Trino's planner from the query's snapshot. */
final class SiltMetadata implements ConnectorMetadata {
    private static final String SCHEMA = "public";

    private final QuerySnapshots transaction;

    SiltMetadata(QuerySnapshots transaction) {
        this.transaction = transaction;
    }

    @Override
    public void cleanupQuery(ConnectorSession session) {
        transaction.snapshot(session).close();
    }

    @Override
    public List<String> listSchemaNames(ConnectorSession session) {
        return List.of(SCHEMA);
    }

    @Override
    public List<SchemaTableName> listTables(ConnectorSession session, Optional<String> schema) {
        if (!schema.orElse(SCHEMA).equals(SCHEMA)) {
            return List.of();
        }
        return transaction.snapshot(session).tableNames().stream()
                .map(name -> new SchemaTableName(SCHEMA, name))
                .toList();
    }

    /** Leaves it to queries to check the shards, so that one table in disorder does not hide all others. */
    @Override
    public Iterator<RelationColumnsMetadata> streamRelationColumns(
            ConnectorSession session, Optional<String> schema, UnaryOperator<Set<SchemaTableName>> filter) {
        return filter.apply(Set.copyOf(listTables(session, schema))).stream()
                .map(name -> RelationColumnsMetadata.forTable(
                        name,
                        columns(transaction.snapshot(session).anyHolding(name.getTableName())).stream()
                                .map(SiltColumn::metadata)
                                .toList()))
                .toList()
                .iterator();
    }

    @Override
    public @Nullable ConnectorTableHandle getTableHandle(
            ConnectorSession session,
            SchemaTableName name,
            Optional<ConnectorTableVersion> startVersion,
            Optional<ConnectorTableVersion> endVersion) {
        if (startVersion.isPresent() || endVersion.isPresent()) {
            throw new TrinoException(NOT_SUPPORTED, "Silt keeps no earlier versions of a table");
        }
        List<ShardShare> holdings = name.getSchemaName().equals(SCHEMA)
                ? transaction.snapshot(session).holdings(name.getTableName(), false)
                : List.of();
        return holdings.isEmpty() ? null : SiltTable.whole(name.getTableName(), columns(holdings.getFirst()));
    }

    @Override
    public ConnectorTableMetadata getTableMetadata(ConnectorSession session, ConnectorTableHandle handle) {
        SiltTable table = (SiltTable) handle;
        return new ConnectorTableMetadata(
                new SchemaTableName(SCHEMA, table.name()),
                table.columns().stream().map(SiltColumn::metadata).toList());
    }

    @Override
    public Map<String, ColumnHandle> getColumnHandles(ConnectorSession session, ConnectorTableHandle handle) {
        return ((SiltTable) handle).columns().stream().collect(Collectors.toMap(SiltColumn::name, column -> column));
    }

    @Override
    public ColumnMetadata getColumnMetadata(ConnectorSession session, ConnectorTableHandle table, ColumnHandle column) {
        return ((SiltColumn) column).metadata();
    }

    /** Of the whole table. Each pushdown asks Trino to work out its effect on them beforehand. */
    @Override
    public TableStatistics getTableStatistics(ConnectorSession session, ConnectorTableHandle handle) {
        return open(session, handle, Switch.STATISTICS)
                .map(table -> statistics(session, table))
                .orElse(TableStatistics.empty());
    }

    @Override
    public Optional<ConstraintApplicationResult<ConnectorTableHandle>> applyFilter(
            ConnectorSession session, ConnectorTableHandle handle, Constraint constraint) {
        return open(session, handle, Switch.PREDICATE_PUSHDOWN).flatMap(table -> RowPushdown.filter(table, constraint));
    }

    @Override
    public Optional<ProjectionApplicationResult<ConnectorTableHandle>> applyProjection(
            ConnectorSession session,
            ConnectorTableHandle handle,
            List<ConnectorExpression> projections,
            Map<String, ColumnHandle> assignments) {
        return open(session, handle, Switch.EXPRESSION_PUSHDOWN)
                .flatMap(table -> RowPushdown.project(table, projections, assignments));
    }

    @Override
    public Optional<LimitApplicationResult<ConnectorTableHandle>> applyLimit(
            ConnectorSession session, ConnectorTableHandle handle, long count) {
        return open(session, handle, Switch.LIMIT_PUSHDOWN)
                .flatMap(table -> RowPushdown.limit(table, count, List.of(), Map.of()))
                .map(table -> new LimitApplicationResult<>(table, false, true));
    }

    @Override
    public Optional<TopNApplicationResult<ConnectorTableHandle>> applyTopN(
            ConnectorSession session,
            ConnectorTableHandle handle,
            long count,
            List<SortItem> order,
            Map<String, ColumnHandle> assignments) {
        return open(session, handle, Switch.TOP_N_PUSHDOWN)
                .flatMap(table -> RowPushdown.limit(table, count, order, assignments))
                .map(table -> new TopNApplicationResult<>(table, false, true));
    }

    @Override
    public Optional<AggregationApplicationResult<ConnectorTableHandle>> applyAggregation(
            ConnectorSession session,
            ConnectorTableHandle handle,
            List<AggregateFunction> aggregates,
            Map<String, ColumnHandle> assignments,
            List<List<ColumnHandle>> groupingSets) {
        return open(session, handle, Switch.AGGREGATION_PUSHDOWN)
                .filter(_ -> groupingSets.size() == 1)
                .flatMap(table -> new AggregationPushdown(assignments, statistics(session, table))
                        .apply(table, aggregates, groupingSets.getFirst(), Bound.MAX_MERGED_GROUPS.of(session)));
    }

    private TableStatistics statistics(ConnectorSession session, SiltTable table) {
        return Estimates.of(transaction.snapshot(session).holdings(table.name(), true).stream()
                .map(ShardShare::table)
                .toList());
    }

    /** The table, if it takes further steps and the session allows this kind. */
    private static Optional<SiltTable> open(ConnectorSession session, ConnectorTableHandle handle, Switch kind) {
        return Optional.of((SiltTable) handle).filter(table -> table.acceptsSteps() && kind.isOn(session));
    }

    private static List<SiltColumn> columns(ShardShare holding) {
        return holding.table().columns().stream()
                .map(column -> SiltColumn.stored(column.name(), column.type()))
                .toList();
    }
}
