package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.ClickHouse;
import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.peer.Peer;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The headline comparison. */
@Command(name = "tpch", description = "Times Silt with 2%% of the rows changed and pending, beside DuckDB without.")
public final class TpchCommand implements Callable<Integer> {
    private static final String DUCKDB = "DuckDB";
    private static final String PENDING = "pending";
    private static final String CLEAN = "clean";
    private static final String CLICKHOUSE = "ClickHouse";

    @Mixin
    Workload workload = new Workload();

    @Option(names = "--reload", description = "Imports the rows again, and so measures import time and size anew.")
    boolean reload;

    @Option(names = "--no-clean", description = "Leaves out the Silt server that has nothing pending.")
    boolean noClean;

    @Option(names = "--clickhouse", description = "Adds ClickHouse. First: npm install --prefix DATA/chdb chdb")
    boolean withClickHouse;

    @Option(names = "--profile", description = "Records the pending server's timed rounds into this JFR file.")
    @Nullable
    Path profile;

    @Option(names = "--explain", description = "Prints EXPLAIN ANALYZE of each query on the pending server.")
    boolean explain;

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<Query> queries = workload.queries();
        DuckDbDatabase duckDbDatabase = new DuckDbDatabase(workload, reload);
        SiltDatabases silt = new SiltDatabases(workload, reload);
        Report.progress("starting the servers and applying the changes");
        try (Folder work = Folder.createIn(workload.folder().resolve("work"));
                DuckDb duckDb = duckDbDatabase.open();
                SiltServer pending = silt.startPending(work);
                SiltServer clean = noClean ? null : silt.startClean(work);
                ClickHouse clickHouse = withClickHouse ? ClickHouseDatabase.load(workload, work) : null) {
            Map<String, Peer> systems = new LinkedHashMap<>();
            systems.put(DUCKDB, duckDb);
            systems.put(PENDING, pending);
            if (clean != null) {
                systems.put(CLEAN, clean);
            }
            if (clickHouse != null) {
                systems.put(CLICKHOUSE, clickHouse);
            }
            Race race = new Race(systems, queries);
            run(race, pending);
            silt.requirePending(pending, true);
            if (explain) {
                explain(pending, queries);
            }
            for (Query.Suite suite : Query.Suite.values()) {
                report(race, suite, queries);
            }
            reportImport(silt.importCost(), duckDbDatabase.importCost());
            return reportAnswers(race) ? 0 : 1;
        }
    }

    private void run(Race race, SiltServer pending) throws IOException, InterruptedException {
        Report.progress("warming up");
        race.warmUp(workload.warmUps);
        Report.progress("measuring");
        if (profile != null) {
            pending.startProfile();
        }
        race.measure(workload.rounds);
        if (profile != null) {
            System.out.println(pending.stopProfile(profile));
        }
    }

    private static void explain(SiltServer server, List<Query> queries) {
        for (Query query : queries) {
            System.out.println("\n" + query.name());
            try {
                server.query("EXPLAIN ANALYZE " + query.sql())
                        .rows()
                        .forEach(row -> System.out.println(row.getFirst()));
            } catch (IOException e) {
                System.out.println(e.getMessage());
            }
        }
    }

    private void report(Race race, Query.Suite suite, List<Query> all) {
        List<Query> queries =
                all.stream().filter(query -> query.suite() == suite).toList();
        if (queries.isEmpty()) {
            return;
        }
        Map<String, ToDoubleFunction<Query>> columns = new LinkedHashMap<>();
        columns.put(DUCKDB, query -> race.medianMillis(DUCKDB, query));
        columns.put("Silt pending", query -> race.medianMillis(PENDING, query));
        columns.put("÷ DuckDB", query -> race.ratio(PENDING, DUCKDB, query));
        if (!noClean) {
            columns.put("Silt clean", query -> race.medianMillis(CLEAN, query));
            columns.put("pending ÷ clean", query -> race.ratio(PENDING, CLEAN, query));
        }
        if (withClickHouse) {
            columns.put(CLICKHOUSE, query -> race.medianMillis(CLICKHOUSE, query));
            columns.put("÷ Silt pending", query -> race.ratio(CLICKHOUSE, PENDING, query));
        }
        columns.put("first: DuckDB", query -> race.firstMillis(DUCKDB, query));
        columns.put("first: Silt pending", query -> race.firstMillis(PENDING, query));

        List<String> headings = new ArrayList<>(List.of("Query"));
        headings.addAll(columns.keySet());
        Report report = new Report(headings);
        for (Query query : queries) {
            List<Object> cells = new ArrayList<>(List.of(query.name()));
            columns.values().forEach(column -> cells.add(column.applyAsDouble(query)));
            report.add(cells);
        }
        List<Object> means = new ArrayList<>(List.of("geometric mean"));
        columns.values()
                .forEach(column ->
                        means.add(Samples.geometricMean(queries.stream().mapToDouble(column))));
        report.add(means);
        report.print("%s at scale %s, %d threads: milliseconds, medians of %d rounds"
                .formatted(suite, workload.scale, workload.threads, workload.rounds));
    }

    private void reportImport(ImportCost silt, ImportCost duckDb) {
        Report report = new Report("Import", DUCKDB, "Silt", "÷ DuckDB");
        report.add("seconds", duckDb.seconds(), silt.seconds(), silt.seconds() / duckDb.seconds());
        report.add("MB on disk", duckDb.bytes() / 1e6, silt.bytes() / 1e6, (double) silt.bytes() / duckDb.bytes());
        report.print(reload ? "Import" : "Import, as measured when the rows were loaded (--reload measures anew)");
    }

    /** ClickHouse's dialect and decimal arithmetic differ, so its problems are shown but fail no run. */
    private static boolean reportAnswers(Race race) {
        System.out.println();
        boolean unused = race.reportProblems(CLICKHOUSE);
        long unsound = List.of(DUCKDB, PENDING, CLEAN).stream()
                .filter(system -> !race.reportProblems(system))
                .count();
        if (unsound == 0) {
            System.out.println("Every run on Silt gave DuckDB's answer.");
        }
        return unsound == 0;
    }
}
