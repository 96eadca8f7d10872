package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.LeasedScans;
import dev.silt.bench.peer.LeasedScans.Shipped;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What one shard sends to Trino, and how fast. It sends the statements that the connector would, without Trino. */
@Command(name = "shards", description = "Bytes that a shard ships with and without pushdown, and its rate of scanning.")
public final class ShardsCommand implements Callable<Integer> {
    /**
     * A query over lineitem.
     *
     * @param columns what Trino needs of the table if only columns are pushed
     * @param pushed the shard's statement with everything pushed
     * @param isSplit false for an aggregate or a limit, which the connector sends to each shard once
     */
    private record Case(String name, String columns, String pushed, boolean isSplit) {}

    private static final String Q6_COLUMNS = "l_shipdate, l_quantity, l_extendedprice, l_discount";
    private static final String Q6_CONDITION = """
            l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
            AND l_discount >= 0.05 AND l_discount <= 0.07 AND l_quantity < 24""";
    private static final String JOIN_KEYS = IntStream.rangeClosed(1, 500)
            .mapToObj(index -> Integer.toString(index * 397))
            .collect(Collectors.joining(", "));
    private static final List<Case> CASES = List.of(
            new Case(
                    "predicate: Q6's rows",
                    Q6_COLUMNS,
                    "SELECT l_extendedprice, l_discount FROM lineitem WHERE " + Q6_CONDITION,
                    true),
            new Case(
                    "aggregate: Q6's sum",
                    Q6_COLUMNS,
                    "SELECT sum(l_extendedprice * l_discount) FROM lineitem WHERE " + Q6_CONDITION,
                    false),
            new Case(
                    "aggregate: a sum by day",
                    "l_shipdate, l_extendedprice",
                    "SELECT l_shipdate, sum(l_extendedprice) FROM lineitem GROUP BY 1 ORDER BY 1",
                    false),
            new Case(
                    "dynamic filter: 500 parts",
                    "l_partkey, l_extendedprice",
                    "SELECT l_partkey, l_extendedprice FROM lineitem WHERE l_partkey IN (" + JOIN_KEYS + ")",
                    true),
            new Case(
                    "top-N: 100 dearest lines",
                    "l_orderkey, l_extendedprice",
                    "SELECT l_orderkey, l_extendedprice FROM lineitem ORDER BY l_extendedprice DESC NULLS LAST LIMIT 100",
                    false));
    /** The connector's defaults. */
    private static final int GROUPS_PER_SPLIT = 16;

    private static final int MAX_SPLITS = 16;

    @Mixin
    Workload workload = new Workload();

    @Option(names = "--streams", description = "Splits that are read at once.")
    int streams = 2;

    private boolean sound = true;

    @Override
    public Integer call() throws IOException, InterruptedException {
        SiltDatabases silt = new SiltDatabases(workload, false);
        try (Folder work = Folder.createIn(workload.folder().resolve("work"));
                SiltServer server = silt.startPending(work);
                LeasedScans scans = new LeasedScans(server.address(), "lineitem", streams)) {
            Report bytes = new Report("Query", "no pushdown, kB", "columns only, kB", "all pushed, kB", "rows then");
            Shipped everything = ship(server, scans, scanOf("*"), splits(scans));
            for (Case query : CASES) {
                Shipped columns = ship(server, scans, scanOf(query.columns()), splits(scans));
                Shipped pushed = ship(server, scans, query.pushed(), query.isSplit() ? splits(scans) : 1);
                bytes.add(query.name(), kilobytes(everything), kilobytes(columns), kilobytes(pushed), pushed.rows());
            }
            bytes.print("Shipped by one shard");

            Report rates = new Report("Scan of lineitem", "bytes per row", "million rows/s", "MB/s");
            measure(server, scans, "all 16 columns", scanOf("*"), rates);
            measure(server, scans, "Q6's 4 columns", scanOf(Q6_COLUMNS), rates);
            rates.print("Served by one shard, in %d streams".formatted(streams));
            return sound ? 0 : 1;
        }
    }

    private void measure(SiltServer server, LeasedScans scans, String name, String sql, Report report)
            throws IOException, InterruptedException {
        Shipped shipped = ship(server, scans, sql, splits(scans));
        Samples seconds = new Samples();
        for (int round = -workload.warmUps; round < workload.rounds; round++) {
            server.settle();
            long start = System.nanoTime();
            sound &= scans.run(sql, splits(scans)).rows() == shipped.rows();
            if (round >= 0) {
                seconds.add(Samples.millisSince(start) / 1000);
            }
        }
        double rows = (double) shipped.rows();
        double bytes = (double) shipped.bytes();
        report.add(name, bytes / rows, rows / 1e6 / seconds.median(), bytes / 1e6 / seconds.median());
    }

    /** Checks the rows of all splits against the count of the whole query. */
    private Shipped ship(SiltServer server, LeasedScans scans, String sql, int splits) throws IOException {
        Shipped shipped = scans.run(sql, splits);
        long expected =
                server.query("SELECT count(*) FROM (" + sql + ") AS whole").number();
        if (shipped.rows() != expected) {
            Report.progress("%d rows came, not %d, for %s".formatted(shipped.rows(), expected, sql));
            sound = false;
        }
        return shipped;
    }

    private static int splits(LeasedScans scans) {
        return Math.clamp(scans.rowGroups() / GROUPS_PER_SPLIT, 1, MAX_SPLITS);
    }

    private static String scanOf(String columns) {
        return "SELECT " + columns + " FROM lineitem";
    }

    private static double kilobytes(Shipped shipped) {
        return (double) shipped.bytes() / 1000;
    }
}
