package dev.silt.bench.scale;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.peer.Peer;
import dev.silt.bench.peer.SiltServer;
import dev.silt.bench.tpch.Query;
import dev.silt.bench.tpch.Race;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** TPC-H under a limit on memory, beside DuckDB under the same limit. */
@Command(name = "memory", description = "Runs TPC-H under a limit on memory, beside DuckDB under the same limit.")
public final class MemoryCommand implements Callable<Integer> {
    private static final String SILT = "Silt";
    private static final String DUCKDB = "DuckDB";

    @Mixin
    Machine machine = new Machine();

    @Option(names = "--scale", description = "The TPC-H scale factor.")
    double scale = 10;

    @Option(names = "--memory", description = "Silt's --memory and DuckDB's memory_limit, such as 512m or 1g.")
    String memory = "1g";

    @Option(names = "--rounds", description = "Timed rounds after the first run.")
    int rounds = 1;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Databases databases = new Databases(machine, scale);
        List<Query> queries = databases.queries();
        ResidentMemory own = new ResidentMemory(ProcessHandle.current());
        try (Folder work = machine.newWorkFolder();
                SiltServer silt = new SiltServer(databases.copySilt(work), machine.threads, memory);
                DuckDb duckDb = databases.openDuckDb()) {
            duckDb.query("SET temp_directory = '%s'"
                    .formatted(work.path().resolve("duckdb").toString().replace("'", "''")));
            duckDb.query("SET memory_limit = '%siB'".formatted(memory));
            own.resetPeak();
            double ownBefore = own.now();
            Map<String, Peer> systems = new LinkedHashMap<>();
            systems.put(DUCKDB, duckDb);
            systems.put(SILT, silt);
            Race race = new Race(systems, queries);
            race.warmUp(0);
            race.measure(rounds);
            printTimes(race, queries);

            Report report = new Report("", "MiB");
            report.add("Silt, peak resident memory of the process", new ResidentMemory(silt.process()).peak());
            report.add("DuckDB, growth of its host's peak resident memory", own.peak() - ownBefore);
            report.add(
                    "Silt, spilled in one round",
                    silt.metric("silt_spill_written_bytes_total") / (rounds + 1) / (1 << 20));
            report.print("Memory");

            boolean sound = race.reportProblems(SILT);
            if (!race.reportProblems(DUCKDB)) {
                sound &= agreeWithoutLimit(duckDb, silt, race, queries);
            }
            System.out.println(sound ? "\nAll of Silt's answers equal DuckDB's." : "");
            return sound ? 0 : 1;
        }
    }

    /** Where DuckDB gave no answer under the limit, Silt's has not been checked yet. */
    private static boolean agreeWithoutLimit(DuckDb duckDb, SiltServer silt, Race race, List<Query> queries)
            throws IOException, InterruptedException {
        duckDb.query("RESET memory_limit");
        Map<String, Peer> systems = new LinkedHashMap<>();
        systems.put(DUCKDB, duckDb);
        systems.put(SILT, silt);
        Race check = new Race(
                systems,
                queries.stream()
                        .filter(query -> Double.isNaN(race.firstMillis(DUCKDB, query)))
                        .toList());
        check.warmUp(0);
        boolean checked = check.reportProblems(DUCKDB);
        return check.reportProblems(SILT) && checked;
    }

    private void printTimes(Race race, List<Query> queries) {
        List<ToDoubleFunction<Query>> figures = List.of(
                query -> race.firstMillis(SILT, query),
                query -> race.firstMillis(DUCKDB, query),
                query -> race.medianMillis(SILT, query),
                query -> race.medianMillis(DUCKDB, query),
                query -> race.ratio(SILT, DUCKDB, query));
        Report report = new Report("query", "Silt, first", "DuckDB, first", SILT, DUCKDB, "ratio");
        for (Query query : queries) {
            List<Object> cells = new ArrayList<>(List.of(query.name()));
            figures.forEach(figure -> cells.add(figure.applyAsDouble(query)));
            report.add(cells);
        }
        List<Object> means = new ArrayList<>(List.of("geometric mean"));
        figures.forEach(
                figure -> means.add(Samples.geometricMean(queries.stream().mapToDouble(figure))));
        report.add(means);
        report.print("TPC-H at scale %s within %s, in ms".formatted(scale, memory));
    }
}
