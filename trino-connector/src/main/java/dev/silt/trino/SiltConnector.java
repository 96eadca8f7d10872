package dev.silt.trino;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.config.Bound;
import dev.silt.trino.config.Switch;
import dev.silt.trino.read.SiltPageSourceProvider;
import dev.silt.trino.read.SiltSplitSource;
import dev.silt.trino.snapshot.QuerySnapshots;
import dev.silt.trino.table.SiltTable;
import io.trino.spi.connector.Connector;
import io.trino.spi.connector.ConnectorMetadata;
import io.trino.spi.connector.ConnectorPageSourceProvider;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.connector.ConnectorSplitManager;
import io.trino.spi.connector.ConnectorTransactionHandle;
import io.trino.spi.session.PropertyMetadata;
import io.trino.spi.transaction.IsolationLevel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** One catalog, on one Trino node. It only reads. */
public final class SiltConnector implements Connector {
    public record TransactionHandle(UUID id) implements ConnectorTransactionHandle {}

    private final Cluster cluster;
    private final Map<ConnectorTransactionHandle, QuerySnapshots> transactions = new ConcurrentHashMap<>();

    SiltConnector(Cluster cluster) {
        this.cluster = cluster;
    }

    @Override
    public ConnectorTransactionHandle beginTransaction(IsolationLevel level, boolean readOnly, boolean autoCommit) {
        IsolationLevel.checkConnectorSupports(IsolationLevel.READ_COMMITTED, level);
        TransactionHandle handle = new TransactionHandle(UUID.randomUUID());
        transactions.put(handle, new QuerySnapshots(cluster));
        return handle;
    }

    @Override
    public ConnectorMetadata getMetadata(ConnectorSession session, ConnectorTransactionHandle handle) {
        return new SiltMetadata(transaction(handle));
    }

    @Override
    public ConnectorSplitManager getSplitManager() {
        return (handle, session, table, _, _) ->
                new SiltSplitSource(cluster, transaction(handle).snapshot(session), session, (SiltTable) table);
    }

    @Override
    public ConnectorPageSourceProvider getPageSourceProvider() {
        return new SiltPageSourceProvider(cluster);
    }

    @Override
    public List<PropertyMetadata<?>> getSessionProperties() {
        return Stream.<PropertyMetadata<?>>concat(
                        Arrays.stream(Switch.values()).map(Switch::property),
                        Arrays.stream(Bound.values()).map(Bound::property))
                .toList();
    }

    @Override
    public void commit(ConnectorTransactionHandle handle) {
        rollback(handle);
    }

    @Override
    public void rollback(ConnectorTransactionHandle handle) {
        QuerySnapshots ended = transactions.remove(handle);
        if (ended != null) {
            ended.close();
        }
    }

    @Override
    public void shutdown() {
        cluster.close();
    }

    private QuerySnapshots transaction(ConnectorTransactionHandle handle) {
        return Objects.requireNonNull(transactions.get(handle), "the transaction has ended");
    }
}
