package dev.silt.bench.tpch;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.Peer;
import dev.silt.bench.peer.SiltServer;
import dev.silt.engine.pipeline.Technique;
import dev.silt.sql.optimize.Rewrite;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What each optimization gains, from its off switch. */
@Command(name = "techniques", description = "Times Silt with each optimization off in turn, with changes pending.")
public final class TechniquesCommand implements Callable<Integer> {
    private static final String ON = "on";
    private static final String COMPRESSED_EXECUTION = "constant_vectors,dictionary_expressions,dictionary_grouping";

    private static final List<Query> GROUPINGS = List.of(
            grouping("runs", "ship_year, ship_month", "shipments"),
            grouping("one string", "l_shipmode", "lineitem"),
            grouping("two strings", "l_shipmode, l_shipinstruct", "lineitem"));

    @Mixin
    Workload workload = new Workload();

    @Option(names = "--off", split = ",", description = "The optimizations to try. All if none is given.")
    List<String> chosen = new ArrayList<>();

    @Option(names = "--grouping-only", description = "Only measures grouping with and without compressed execution.")
    boolean groupingOnly;

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<Query> queries = workload.queries();
        SiltDatabases silt = new SiltDatabases(workload, false);
        try (Folder work = Folder.createIn(workload.folder().resolve("work"));
                SiltServer server = silt.startPending(work)) {
            boolean sound = groupingOnly || measureTechniques(server, queries);
            sound &= measureGrouping(server);
            silt.requirePending(server, true);
            return sound ? 0 : 1;
        }
    }

    private boolean measureTechniques(SiltServer server, List<Query> queries) throws InterruptedException {
        Report report = new Report("Switched off", "geometric mean", "most affected", "its slowdown");
        new Race(Map.of(ON, server), queries).warmUp(workload.warmUps);
        boolean sound = true;
        for (String technique : chosen.isEmpty() ? allTechniques() : chosen) {
            Report.progress("switching off " + technique);
            Race race = race(server, technique, queries, 0);
            Comparator<Query> bySlowdown = Comparator.comparingDouble(query -> race.ratio(technique, ON, query));
            Query worst = queries.stream().max(bySlowdown).orElseThrow();
            report.add(
                    technique,
                    Samples.geometricMean(queries.stream().mapToDouble(query -> race.ratio(technique, ON, query))),
                    worst.name(),
                    race.ratio(technique, ON, worst));
            sound &= race.reportProblems(ON);
            sound &= race.reportProblems(technique);
        }
        report.print("Time with one optimization off ÷ time with all on, over " + queries.size() + " queries");
        return sound;
    }

    private boolean measureGrouping(SiltServer server) throws IOException, InterruptedException {
        // TPC-H has no column with long runs, so this is lineitem as a table clustered by time.
        server.query("""
                CREATE TABLE shipments (l_shipdate DATE, ship_year INTEGER, ship_month INTEGER, l_quantity DECIMAL(15,2))
                ORDER BY (l_shipdate);
                INSERT INTO shipments
                SELECT l_shipdate, extract(year FROM l_shipdate), extract(month FROM l_shipdate), l_quantity FROM lineitem;
                CHECKPOINT shipments""");
        Race race = race(server, COMPRESSED_EXECUTION, GROUPINGS, workload.warmUps);
        Report report = new Report("Grouping on", "off, ms", "on, ms", "time saved, %");
        for (Query query : GROUPINGS) {
            report.add(
                    query.name(),
                    race.medianMillis(COMPRESSED_EXECUTION, query),
                    race.medianMillis(ON, query),
                    100 * (1 - race.ratio(ON, COMPRESSED_EXECUTION, query)));
        }
        report.print("Compressed execution (" + COMPRESSED_EXECUTION + ")");
        boolean sound = race.reportProblems(ON);
        return race.reportProblems(COMPRESSED_EXECUTION) && sound;
    }

    private Race race(SiltServer server, String disabled, List<Query> queries, int warmUps)
            throws InterruptedException {
        Map<String, Peer> systems = new LinkedHashMap<>();
        systems.put(ON, server.without(""));
        systems.put(disabled, server.without(disabled));
        Race race = new Race(systems, queries);
        race.warmUp(warmUps);
        race.measure(workload.rounds);
        return race;
    }

    /** Without the two rewrites that are left out, queries become cross products that never end. */
    private static List<String> allTechniques() {
        Stream<Rewrite> rewrites = Stream.of(Rewrite.values())
                .filter(rewrite -> rewrite != Rewrite.PREDICATE_PUSHDOWN && rewrite != Rewrite.JOIN_ORDER);
        Stream<String> techniques = Stream.of(Technique.values()).map(Technique::publicName);
        return Stream.concat(techniques, rewrites.map(Rewrite::publicName)).toList();
    }

    private static Query grouping(String name, String keys, String table) {
        String sql = "SELECT %1$s, count(*), sum(l_quantity) FROM %2$s GROUP BY %1$s ORDER BY %1$s";
        return new Query(name, Query.Suite.CUSTOM, sql.formatted(keys, table));
    }
}
