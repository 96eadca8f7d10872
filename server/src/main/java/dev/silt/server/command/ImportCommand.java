package dev.silt.server.command;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.client.SiltClient;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "import",
        description = "Loads a CSV file into a table, all or nothing. Rows replace those with the same key.",
        footer = {
            "%nExamples:",
            "  silt import orders orders.csv.gz",
            "  silt import prices - --delimiter ';' < prices.txt"
        })
final class ImportCommand implements Callable<Integer> {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(index = "0", paramLabel = "TABLE", description = "An existing table.")
    String table = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "The file, gzipped or not; - is standard input.")
    String file = "";

    @Option(names = "--delimiter", paramLabel = "CHARACTER", description = "Such as ; or tab. Default: detected.")
    @Nullable
    String delimiter;

    @Option(
            names = "--header",
            paramLabel = "BOOLEAN",
            description = "Whether the first row names the columns. Default: detected.")
    @Nullable
    String header;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Such as windows-1252. Default: UTF-8 or UTF-16, detected.")
    @Nullable
    String encoding;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma. Default: detected.")
    @Nullable
    String decimal;

    @Option(names = "--null", paramLabel = "TEXT", description = "Text that stands for NULL, as an empty field does.")
    @Nullable
    String nullText;

    @Mixin
    ClientOptions server = new ClientOptions();

    ImportCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = new Settings(command, console.environment());
        Map<String, String> parameters = new LinkedHashMap<>(Map.of("format", formatOf(file)));
        for (String name : List.of("delimiter", "header", "encoding", "decimal", "null")) {
            String value = settings.text(name);
            if (value != null) {
                parameters.put(name, value);
            }
        }
        try (SiltClient client = server.connect(settings);
                InputStream input = InputFiles.open(file, console)) {
            JsonNode answer = client.importRows(table, parameters, input);
            long rows = answer.path("rows").asLong();
            double seconds = answer.path("stats").path("elapsed_ms").asDouble() / 1000;
            console.out()
                    .printf(
                            Locale.ROOT,
                            "Imported %,d %s into %s in %.2f s%n",
                            rows,
                            rows == 1 ? "row" : "rows",
                            table,
                            seconds);
        }
        return ExitCode.OK;
    }

    /** Names the format, so that the server refuses one that it lacks instead of reading it as CSV. */
    private static String formatOf(String fileName) {
        String name = fileName.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "parquet" -> "parquet";
            case "json", "jsonl", "ndjson" -> "ndjson";
            default -> "csv";
        };
    }
}
