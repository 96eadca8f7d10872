package dev.silt.bench.scale;

import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.tpch.Query;
import dev.silt.engine.io.FileFormat;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** TPC-H as the generator gives it, loaded once into Silt and DuckDB and kept. */
final class Databases {
    private static final String SILT = "silt";
    private static final String DUCKDB = "tpch.duckdb";

    private final Machine machine;
    private final double scale;
    private final Path folder;

    Databases(Machine machine, double scale) throws IOException, InterruptedException {
        this.machine = machine;
        this.scale = scale;
        folder = machine.data.resolve(
                "plain-" + BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString());
        if (machine.reload || !Files.exists(folder)) {
            Report.progress("loading TPC-H at scale " + scale);
            long start = System.nanoTime();
            try (Folder work = machine.newWorkFolder()) {
                Loader.load(scale, work.path().resolve(SILT), work.path().resolve(DUCKDB), machine.threads);
                work.keepAs(folder);
            }
            Report.progress("loaded in %.0f s".formatted(Samples.millisSince(start) / 1000));
        }
    }

    List<Query> queries() throws IOException {
        return Query.all(scale).stream()
                .filter(query -> query.suite() == Query.Suite.TPCH)
                .toList();
    }

    DuckDb openDuckDb() throws IOException {
        return new DuckDb(folder.resolve(DUCKDB), machine.threads, true);
    }

    /** A data folder that may be changed. Row groups never change, so theirs are links and cost nothing. */
    Path copySilt(Folder work) throws IOException {
        Path source = folder.resolve(SILT);
        Path copy = work.path().resolve(SILT);
        try (Stream<Path> files = Files.walk(source)) {
            for (Path file : files.toList()) {
                Path target = copy.resolve(source.relativize(file));
                if (FileFormat.ROW_GROUP.numberOf(file) >= 0) {
                    Files.createLink(target, file);
                } else {
                    Files.copy(file, target);
                }
            }
        }
        return copy;
    }
}
