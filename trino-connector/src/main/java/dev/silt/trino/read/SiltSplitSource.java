package dev.silt.trino.read;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.Part;
import dev.silt.trino.config.Bound;
import dev.silt.trino.config.Switch;
import dev.silt.trino.snapshot.QuerySnapshot;
import dev.silt.trino.table.Domains;
import dev.silt.trino.table.SiltTable;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.connector.ConnectorSplit;
import io.trino.spi.connector.ConnectorSplitSource;
import io.trino.spi.connector.DynamicFilterSnapshot;
import io.trino.spi.predicate.TupleDomain;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Cuts a scan into splits, as late as it can: until then the shards may still fail over. */
public final class SiltSplitSource implements ConnectorSplitSource {
    private final Cluster cluster;
    private final QuerySnapshot snapshot;
    private final ConnectorSession session;
    private final SiltTable table;
    private volatile @Nullable Queue<List<Part>> remaining;

    public SiltSplitSource(Cluster cluster, QuerySnapshot snapshot, ConnectorSession session, SiltTable table) {
        this.cluster = cluster;
        this.snapshot = snapshot;
        this.session = session;
        this.table = table;
    }

    /** The part of a dynamic filter that may be pushed. Below a limit or an aggregation it would change the rows. */
    static TupleDomain<ColumnHandle> usable(
            TupleDomain<ColumnHandle> dynamicFilter, SiltTable table, ConnectorSession session) {
        return takesDynamicFilters(table, session) ? Domains.expressible(dynamicFilter) : TupleDomain.all();
    }

    @Override
    public long getRequestedDynamicFilterWaitTimeoutMillis() {
        return takesDynamicFilters(table, session)
                ? cluster.config().dynamicFilterWait().toMillis()
                : 0;
    }

    @Override
    public CompletableFuture<List<ConnectorSplit>> getNextBatch(int maxSize, DynamicFilterSnapshot dynamicFilter) {
        return CompletableFuture.supplyAsync(
                () -> next(maxSize, usable(dynamicFilter.currentPredicate(), table, session)), cluster.threads());
    }

    @Override
    public boolean isFinished() {
        Queue<List<Part>> left = remaining;
        return left != null && left.isEmpty();
    }

    @Override
    public void close() {}

    private static boolean takesDynamicFilters(SiltTable table, ConnectorSession session) {
        return table.acceptsSteps() && Switch.DYNAMIC_FILTER_PUSHDOWN.isOn(session);
    }

    private List<ConnectorSplit> next(int maxSize, TupleDomain<ColumnHandle> dynamicFilter) {
        Queue<List<Part>> left = remaining;
        if (left == null) {
            left = cut(snapshot.pin(table.name()));
        }
        if (dynamicFilter.isNone()) {
            left.clear();
        }
        List<ConnectorSplit> batch = new ArrayList<>();
        while (batch.size() < maxSize && !left.isEmpty()) {
            batch.add(new SiltSplit(left.remove(), dynamicFilter));
        }
        remaining = left;
        return batch;
    }

    /** The shards take turns, so that they all work from the start. */
    private Queue<List<Part>> cut(List<Part> shards) {
        Queue<List<Part>> splits = new ArrayDeque<>();
        if (table.aggregation().isPresent()) {
            splits.add(shards);
            return splits;
        }
        int rounds = shards.stream().mapToInt(this::pieces).max().orElse(0);
        for (int round = 0; round < rounds; round++) {
            for (Part shard : shards) {
                if (round < pieces(shard)) {
                    splits.add(List.of(shard.piece(round, pieces(shard))));
                }
            }
        }
        return splits;
    }

    /** Silt uses all its cores on any part, so a limit is best sent once. */
    private int pieces(Part shard) {
        return table.limit().isPresent()
                ? 1
                : Math.clamp(
                        shard.groupCount() / Bound.ROW_GROUPS_PER_SPLIT.of(session),
                        1,
                        Bound.MAX_SPLITS_PER_SHARD.of(session));
    }
}
