package dev.silt.bench.pdt;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the paper's two experiments on the engine, in this process and on one thread. */
@Command(name = "pdt", description = "Measures the cost of a change, and merging by position beside merging by value.")
public final class PdtCommand implements Callable<Integer> {
    enum Experiment {
        UPDATES,
        MERGE
    }

    private static final int ROWS = 2 * UpdateCost.MAX_ENTRIES;

    @Option(names = "--data", description = "Where the temporary database is made.")
    Path data = Path.of("bench-data");

    @Option(names = "--keys", split = ",", defaultValue = "integer,string,compound", description = "Kinds of key.")
    List<KeyKind> keyKinds = List.of();

    @Option(names = "--run", split = ",", defaultValue = "updates,merge", description = "The experiments.")
    List<Experiment> experiments = List.of();

    @Override
    public Integer call() throws IOException {
        Report updates = UpdateCost.newReport();
        Report merges = MergeSpeed.newReport();
        for (KeyKind keyKind : keyKinds) {
            Report.progress(keyKind + " keys");
            try (Folder work = Folder.createIn(data.resolve("work"));
                    Database database = Database.open(work.path(), DatabaseOptions.defaults())) {
                SampleTable table = SampleTable.load(database, keyKind, ROWS);
                if (experiments.contains(Experiment.UPDATES)) {
                    new UpdateCost(table).measure(database, updates);
                }
                if (experiments.contains(Experiment.MERGE)) {
                    new MergeSpeed(table).measure(database, merges);
                }
            }
        }
        if (experiments.contains(Experiment.UPDATES)) {
            updates.print("Microseconds per change, by the entries in the tree, over " + ROWS + " stored rows");
        }
        if (experiments.contains(Experiment.MERGE)) {
            merges.print("Nanoseconds per row to scan four columns of " + ROWS + " rows");
        }
        return 0;
    }
}
