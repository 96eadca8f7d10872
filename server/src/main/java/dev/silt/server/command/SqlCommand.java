package dev.silt.server.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.server.client.ScriptRunner;
import dev.silt.server.client.Shell;
import dev.silt.server.client.SiltClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "sql",
        description = "Runs a statement, a script on standard input, or an interactive shell.",
        footer = {
            "%nExamples:",
            "  silt sql",
            "  silt sql 'SELECT count(*) FROM orders'",
            "  silt sql --format csv --wait latest < report.sql > report.csv"
        })
final class SqlCommand implements Callable<Integer> {
    private static final String ARROW = "arrow";

    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(arity = "0..1", paramLabel = "STATEMENT", description = "The SQL to run.")
    @Nullable
    String statement;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (the default), csv, json, ndjson or arrow.")
    @Nullable
    String format;

    @Option(
            names = "--wait",
            paramLabel = "latest",
            description = "First waits until all that is in Kafka now is visible.")
    @Nullable
    String wait;

    @Option(names = "--timeout", paramLabel = "DURATION", description = "Cancels a statement after, say, 30s.")
    @Nullable
    String timeout;

    @Option(names = "--spreadsheet", description = "Makes CSV safe to open in a spreadsheet.")
    boolean spreadsheet;

    @Mixin
    ClientOptions server = new ClientOptions();

    SqlCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = new Settings(command, console.environment());
        Map<String, String> parameters = parameters(settings);
        try (SiltClient client = server.connect(settings)) {
            ScriptRunner runner = new ScriptRunner(client, parameters, console.harmlessOut());
            if (statement != null) {
                runner.run(statement);
            } else if (console.interactive()) {
                try (Terminal terminal =
                        TerminalBuilder.builder().system(true).dumb(true).build()) {
                    String home = console.environment().getOrDefault("HOME", System.getProperty("user.home"));
                    Shell.run(terminal, client, parameters, Path.of(home, ".silt_history"));
                }
            } else {
                runner.run(readScript());
            }
        }
        return ExitCode.OK;
    }

    private Map<String, String> parameters(Settings settings) {
        String chosen = settings.text("format", "table");
        if (chosen.equals(ARROW) && console.outIsTerminal()) {
            throw new UsageException("Arrow is a binary format: send the output to a file or a pipe");
        } else if (!chosen.equals(ARROW) && !ScriptRunner.TEXT_FORMATS.contains(chosen)) {
            throw new UsageException("there is no format \"%s\": use %s or %s"
                    .formatted(chosen, String.join(", ", ScriptRunner.TEXT_FORMATS), ARROW));
        }
        Map<String, String> parameters = new LinkedHashMap<>(Map.of("format", chosen));
        for (String name : List.of("wait", "timeout", "spreadsheet")) {
            String value = settings.text(name);
            if (value != null) {
                parameters.put(name, value);
            }
        }
        return parameters;
    }

    private String readScript() throws IOException {
        try {
            ByteBuffer bytes = ByteBuffer.wrap(console.in().readAllBytes());
            return UTF_8.newDecoder().decode(bytes).toString().replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException notText) {
            throw new UsageException("the script is not UTF-8: save it so");
        }
    }
}
