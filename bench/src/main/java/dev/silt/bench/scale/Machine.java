package dev.silt.bench.scale;

import dev.silt.bench.measure.Folder;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The flags that all these experiments take. */
final class Machine {
    @Option(names = "--data", description = "Where loaded databases are kept.")
    Path data = Path.of("bench-data");

    @Option(names = "--threads", description = "Threads of each system.")
    int threads = 2;

    @Option(names = "--reload", description = "Loads the databases afresh.")
    boolean reload;

    Folder newWorkFolder() throws IOException {
        return Folder.createIn(data.resolve("work"));
    }
}
