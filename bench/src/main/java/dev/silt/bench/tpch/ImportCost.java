package dev.silt.bench.tpch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What loading all eight tables took, until they were checkpointed. It is kept beside the loaded database. */
record ImportCost(double seconds, long bytes) {
    private static final String FILE = "import-cost.txt";

    static ImportCost read(Path folder) throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve(FILE));
        return new ImportCost(Double.parseDouble(lines.get(0)), Long.parseLong(lines.get(1)));
    }

    void write(Path folder) throws IOException {
        Files.writeString(folder.resolve(FILE), seconds + "\n" + bytes + "\n");
    }
}
