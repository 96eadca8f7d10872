package dev.silt.server.command;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.client.SiltClient;
import dev.silt.server.client.UploadProgress;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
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
        description =
                "Loads a CSV, JSON Lines or Parquet file into a table, all or nothing. A missing table is created."
                        + " Rows replace those with the same key.",
        footer = {
            "%nExamples:",
            "  silt import trips trips.parquet",
            "  silt import events events.jsonl.gz --key id",
            "  silt import prices - --encoding windows-1252 --dates dmy < prices.csv"
        })
final class ImportCommand implements Callable<Integer> {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(index = "0", paramLabel = "TABLE", description = "The table's name, without quotes.")
    String table = "";

    @Parameters(index = "1", paramLabel = "FILE", description = "The file, gzipped or not; - is standard input.")
    String file = "";

    /** Not --format, whose variable and key belong to the results of {@code silt sql}. */
    @Option(names = "--file-format", paramLabel = "FORMAT", description = "csv, ndjson or parquet. Default: detected.")
    @Nullable
    String fileFormat;

    @Option(
            names = "--key",
            paramLabel = "NAMES",
            description = "A new table's primary key, such as shop,id. Default: none.")
    @Nullable
    String key;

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

    @Option(names = "--dates", paramLabel = "ORDER", description = "dmy or mdy, for 01/02/2024. Default: detected.")
    @Nullable
    String dates;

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
        Map<String, String> parameters = new LinkedHashMap<>();
        for (String name :
                List.of("file-format", "key", "delimiter", "header", "encoding", "decimal", "dates", "null")) {
            String value = settings.text(name);
            if (value != null) {
                parameters.put(name.replace("file-", ""), value);
            }
        }
        if (table.isEmpty()) {
            throw new UsageException("the table's name is empty: name one");
        }
        JsonNode answer;
        try (SiltClient client = server.connect(settings);
                InputStream input = InputFiles.open(file, console);
                UploadProgress progress = console.errIsTerminal() ? new UploadProgress(console.err(), size()) : null) {
            answer = client.importRows(table, parameters, progress == null ? input : progress.counting(input));
        }
        report(answer, console.harmlessOut());
        return ExitCode.OK;
    }

    private long size() throws IOException {
        return file.equals(InputFiles.STANDARD_INPUT) ? 0 : Files.size(Path.of(file));
    }

    private void report(JsonNode answer, PrintStream out) {
        JsonNode created = answer.path("created_columns");
        if (!created.isEmpty()) {
            out.println("Created table " + table);
            int width = created.valueStream()
                    .mapToInt(column -> column.path("name").asText().length())
                    .max()
                    .orElse(0);
            for (JsonNode column : created) {
                String name = column.path("name").asText();
                out.println("  " + name + " ".repeat(width - name.length() + 2)
                        + column.path("type").asText());
            }
        }
        long rows = answer.path("rows").asLong();
        double seconds = answer.path("stats").path("elapsed_ms").asDouble() / 1000;
        out.printf(
                Locale.ROOT, "Imported %,d %s into %s in %.2f s%n", rows, rows == 1 ? "row" : "rows", table, seconds);
        answer.path("notes").forEach(note -> out.println("Note: " + note.asText()));
    }
}
