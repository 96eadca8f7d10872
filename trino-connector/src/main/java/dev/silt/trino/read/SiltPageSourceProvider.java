package dev.silt.trino.read;

import static io.trino.spi.type.BooleanType.BOOLEAN;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.config.Switch;
import dev.silt.trino.table.PushedAggregation;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import dev.silt.trino.table.Sql;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorPageSource;
import io.trino.spi.connector.ConnectorPageSourceProvider;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.connector.ConnectorSplit;
import io.trino.spi.connector.ConnectorTableCredentials;
import io.trino.spi.connector.ConnectorTableHandle;
import io.trino.spi.connector.ConnectorTransactionHandle;
import io.trino.spi.connector.DynamicFilter;
import io.trino.spi.connector.MemoryContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Starts the queries of a split. */
public final class SiltPageSourceProvider implements ConnectorPageSourceProvider {
    /** Stands in where only the number of rows matters, at a bit for each. */
    private static final SiltColumn ROW_MARK = SiltColumn.computed(Sql.of("TRUE"), BOOLEAN);

    private final Cluster cluster;

    public SiltPageSourceProvider(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public ConnectorPageSource createPageSource(
            ConnectorTransactionHandle transaction,
            ConnectorSession session,
            ConnectorSplit connectorSplit,
            ConnectorTableHandle handle,
            Optional<ConnectorTableCredentials> credentials,
            List<ColumnHandle> wanted,
            DynamicFilter dynamicFilter,
            MemoryContext memory) {
        SiltSplit split = (SiltSplit) connectorSplit;
        SiltTable planned = (SiltTable) handle;
        SiltTable table = planned.withFilter(
                SiltSplitSource.usable(
                        split.dynamicFilter().intersect(dynamicFilter.getCurrentPredicate()), planned, session),
                List.of());
        List<SiltColumn> columns = wanted.stream().map(SiltColumn.class::cast).toList();

        PageReader reader;
        List<SiltColumn> available;
        if (table.aggregation().isPresent()) {
            PushedAggregation aggregation = table.aggregation().get();
            available = aggregation.resultColumns();
            reader = new ShardMerge(
                    aggregation,
                    split.parts().stream()
                            .<PageReader>map(
                                    part -> new ShardStream(cluster, part, table, aggregation.partialColumns()))
                            .toList());
        } else {
            available = selection(table, columns, session);
            reader = new ShardStream(cluster, split.parts().getFirst(), table, available);
        }
        int[] channels = columns.stream().mapToInt(available::indexOf).toArray();
        return new SiltPageSource(reader, channels, cluster.threads(), memory);
    }

    private static List<SiltColumn> selection(SiltTable table, List<SiltColumn> wanted, ConnectorSession session) {
        List<SiltColumn> selected = new ArrayList<>(wanted);
        if (!Switch.COLUMN_PUSHDOWN.isOn(session)) {
            selected.addAll(table.columns());
        }
        return selected.isEmpty()
                ? List.of(ROW_MARK)
                : selected.stream().distinct().toList();
    }
}
