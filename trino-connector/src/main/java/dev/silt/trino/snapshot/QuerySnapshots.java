package dev.silt.trino.snapshot;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.config.Switch;
import io.trino.spi.connector.ConnectorSession;
import java.util.HashMap;
import java.util.Map;

/** The snapshots of the queries in one Trino transaction. Each query has its own. */
public final class QuerySnapshots {
    private final Cluster cluster;
    /** Ended ones stay, so that a cancelled planner that is still running cannot take a lease that nobody releases. */
    private final Map<String, QuerySnapshot> snapshots = new HashMap<>();

    private boolean closed;

    public QuerySnapshots(Cluster cluster) {
        this.cluster = cluster;
    }

    public synchronized QuerySnapshot snapshot(ConnectorSession session) {
        QuerySnapshot snapshot = snapshots.computeIfAbsent(
                session.getQueryId(), _ -> new QuerySnapshot(cluster, Switch.WAIT_FOR_LATEST.isOn(session)));
        if (closed) {
            snapshot.close();
        }
        return snapshot;
    }

    public synchronized void close() {
        closed = true;
        snapshots.values().forEach(QuerySnapshot::close);
    }
}
