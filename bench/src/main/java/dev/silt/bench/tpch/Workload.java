package dev.silt.bench.tpch;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that say which data and queries to run, and how often. */
final class Workload {
    @Option(names = "--data", description = "Where generated rows and loaded databases are kept.")
    Path data = Path.of("bench-data");

    @Option(names = "--scale", description = "The TPC-H scale factor.")
    double scale = 1;

    @Option(names = "--threads", description = "Threads of each system.")
    int threads = 2;

    @Option(names = "--memory", description = "Memory of each Silt server.")
    String memory = "6g";

    @Option(
            names = "--queries",
            split = ",",
            description = "Names, such as q6 or top_parts, or the suites tpch and dashboard. All if none is given.")
    List<String> names = new ArrayList<>();

    @Option(names = "--sql", description = "A query of your own. May be repeated.")
    List<String> statements = new ArrayList<>();

    @Option(names = "--warm-ups", description = "Untimed rounds after the first run.")
    int warmUps = 5;

    @Option(names = "--rounds", description = "Timed rounds.")
    int rounds = 9;

    Path folder() {
        return data.resolve(
                "tpch-" + BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString());
    }

    Dataset dataset() throws IOException {
        return Dataset.open(folder().resolve("rows"), scale);
    }

    List<Query> queries() throws IOException {
        List<Query> all = Query.all(scale);
        if (names.isEmpty() && statements.isEmpty()) {
            return all;
        }
        List<Query> chosen = new ArrayList<>();
        for (String name : names) {
            List<Query> matches = all.stream()
                    .filter(query -> query.name().equalsIgnoreCase(name)
                            || query.suite().name().equalsIgnoreCase(name))
                    .toList();
            if (matches.isEmpty()) {
                throw new IOException("no query is named %s; choose from %s"
                        .formatted(name, all.stream().map(Query::name).toList()));
            }
            chosen.addAll(matches);
        }
        for (int index = 0; index < statements.size(); index++) {
            chosen.add(new Query("sql" + (index + 1), Query.Suite.CUSTOM, statements.get(index)));
        }
        return chosen.stream().distinct().toList();
    }
}
