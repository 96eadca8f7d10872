package dev.silt.bench.logic;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Resources;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs scripts of the SQL Logic Test unchanged, over HTTP. */
@Command(name = "logic", description = "Counts right, wrong and refused queries of the SQL Logic Test.")
public final class LogicCommand implements Callable<Integer> {
    @Option(names = "--data", description = "Where the server's temporary folder is made.")
    Path data = Path.of("bench-data");

    @Option(names = "--scripts", split = ",", defaultValue = "select1,select2,select3", description = "What to run.")
    List<String> scripts = List.of();

    @Option(names = "--show", description = "How many wrong and how many refused queries to print per script.")
    int shown = 5;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Report report = new Report("Script", "queries", "right", "wrong", "refused");
        boolean sound = true;
        try (Folder work = Folder.createIn(data.resolve("work"));
                SiltServer server = new SiltServer(work.path(), 2, "2g")) {
            for (String script : scripts) {
                sound &= run(script, server, report);
                for (List<?> table : server.query("SHOW TABLES").rows()) {
                    server.query("DROP TABLE " + table.getFirst());
                }
            }
        }
        report.print("SQL Logic Test");
        return sound ? 0 : 1;
    }

    private boolean run(String script, SiltServer server, Report report) throws IOException {
        int right = 0;
        int wrong = 0;
        int refused = 0;
        for (LogicScript.Step step : LogicScript.parse(Resources.text("test/" + script + ".test"))) {
            if (!step.isQuery()) {
                server.query(step.sql());
                continue;
            }
            try {
                if (step.accepts(server.query(step.sql()))) {
                    right++;
                } else if (wrong++ < shown) {
                    System.out.printf("WRONG in %s:%n%s%n%n", script, step.sql());
                }
            } catch (IOException e) {
                if (refused++ < shown) {
                    System.out.printf("REFUSED in %s: %s%n%s%n%n", script, e.getMessage(), step.sql());
                }
            }
        }
        report.add(script, right + wrong + refused, right, wrong, refused);
        return wrong + refused == 0;
    }
}
