package dev.silt.trino.snapshot;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.Part;
import io.trino.spi.TrinoException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** All that one query sees: a lease on each shard that it needs, for all of its tables. Names are in lower case. */
public final class QuerySnapshot {
    private final Cluster cluster;
    private final List<ShardLease> shards;
    /** Each table as the planner first saw it, which a replica that takes over must match. */
    private final Map<String, ShardShare> planned = new ConcurrentHashMap<>();

    /** The shard that serves the replicated tables. */
    private int home;

    private boolean homeIsPinned;

    public QuerySnapshot(Cluster cluster, boolean waitForLatest) {
        this.cluster = cluster;
        shards = IntStream.range(0, cluster.config().shards().size())
                .mapToObj(shard -> new ShardLease(cluster, shard, waitForLatest))
                .toList();
    }

    public Set<String> tableNames() {
        Set<String> names = new TreeSet<>();
        cluster.inParallel(shards, ShardLease::tableNames)
                .forEach(own -> own.forEach(name -> names.add(NameMatching.fold(name))));
        return names;
    }

    /** The first shard's part of one of the {@link #tableNames}, unchecked. */
    public ShardShare anyHolding(String table) {
        return shards.stream()
                .map(shard -> shard.describe(table, false))
                .filter(holding -> holding.found() != null)
                .findFirst()
                .orElseThrow();
    }

    /** The nodes' parts that together are the table; none if there is no such table. Fails unless they add up. */
    public List<ShardShare> holdings(String table, boolean withStatistics) {
        boolean replicated = cluster.config().isReplicated(table);
        Function<ShardLease, ShardShare> question = shard -> shard.describe(table, withStatistics);
        List<ShardShare> holdings = replicated ? List.of(atHome(question)) : cluster.inParallel(shards, question);
        ShardShare model = planned.get(table);
        if (model == null) {
            model = holdings.stream()
                    .filter(holding -> holding.found() != null)
                    .findFirst()
                    .orElse(null);
            if (model == null) {
                return List.of();
            }
            planned.putIfAbsent(table, model);
        }
        SchemaCheck.run(model, holdings);
        PartitionCheck.run(table, holdings, replicated);
        return holdings;
    }

    /** Fixes the nodes that serve a table, for the rest of the query, and gives all row groups of each. */
    public List<Part> pin(String table) {
        if (cluster.config().isReplicated(table)) {
            atHome(shard -> {
                shard.pin();
                homeIsPinned = true;
                return shard;
            });
        } else {
            cluster.inParallel(shards, shard -> {
                shard.pin();
                return shard;
            });
        }
        return holdings(table, false).stream().map(ShardShare::whole).toList();
    }

    public void close() {
        shards.forEach(ShardLease::close);
    }

    private synchronized <T> T atHome(Function<ShardLease, T> question) {
        while (true) {
            try {
                return question.apply(shards.get(home));
            } catch (TrinoException failure) {
                if (homeIsPinned || home == shards.size() - 1) {
                    throw failure;
                }
                home++;
            }
        }
    }
}
