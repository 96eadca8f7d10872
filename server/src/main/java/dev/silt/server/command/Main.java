package dev.silt.server.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.api.access.TokenFile;
import dev.silt.engine.error.SiltException;
import dev.silt.server.node.Node;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code silt} command. A usage error exits with 2 and a failure with 1, each with one line. */
@Command(
        name = "silt",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "A streaming warehouse: exact, fresh, fast SQL over Kafka topics of database changes.",
        footer = "%nNew here? Run 'silt demo'. Each command explains itself with --help.")
public final class Main {
    private Main() {}

    @SuppressWarnings("SystemConsoleNull") // Since JDK 25 it is null again where there is no terminal.
    public static void main(String[] arguments) {
        PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
        PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        var terminal = System.console();
        boolean interactive = terminal != null && terminal.isTerminal();
        System.exit(run(new Console(System.in, out, err, System.getenv(), interactive), arguments));
    }

    static int run(Console console, String... arguments) {
        return commandLine(console).execute(arguments);
    }

    static CommandLine commandLine(Console console) {
        Main main = new Main();
        CommandLine commandLine = new CommandLine(main);
        commandLine.getCommandSpec().version("silt " + Node.version());
        return commandLine
                .addSubcommand(new DemoCommand(console))
                .addSubcommand(new ServeCommand(console))
                .addSubcommand(new SqlCommand(console))
                .addSubcommand(new ProduceCommand(console))
                .addSubcommand(new ImportCommand(console))
                .addSubcommand(new BackupCommand(console))
                .addSubcommand(new RestoreCommand(console))
                .addSubcommand(new VerifyCommand(console))
                .addSubcommand(new TokenCommand(console))
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(32)
                .setOut(new PrintWriter(console.out(), true, UTF_8))
                .setErr(new PrintWriter(console.err(), true, UTF_8))
                .setParameterExceptionHandler((mistake, _) -> report(console, describe(mistake), ExitCode.USAGE))
                .setExecutionExceptionHandler((failure, _, _) -> report(
                        console,
                        describe(failure),
                        failure instanceof UsageException ? ExitCode.USAGE : ExitCode.SOFTWARE));
    }

    private static String describe(ParameterException mistake) {
        CommandLine command = mistake.getCommandLine();
        String cure = "see '%s --help'".formatted(command.getCommandSpec().qualifiedName());
        if (mistake instanceof UnmatchedArgumentException unmatched
                && !unmatched.getSuggestions().isEmpty()) {
            cure = "did you mean %s? Or %s".formatted(unmatched.getSuggestions().getFirst(), cure);
        } else if (command.getParent() == null) {
            cure = "the commands are %s; %s"
                    .formatted(String.join(", ", command.getSubcommands().keySet()), cure);
        }
        if (mistake instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
            // The value may be a password, for which there is no flag.
            return "Unknown option '%s': %s"
                    .formatted(unmatched.getUnmatched().getFirst().split("=", 2)[0], cure);
        }
        return mistake.getMessage() + ": " + cure;
    }

    private static String describe(Exception failure) {
        return switch (failure) {
            case SiltException known
            when known.position() instanceof SiltException.Position(int line, int column) ->
                "line %d, column %d: %s".formatted(line, column, known.getMessage());
            case SiltException known -> known.getMessage();
            case UsageException mistake -> String.valueOf(mistake.getMessage());
            case IOException _, UncheckedIOException _ -> failure.toString();
            default -> {
                LoggerFactory.getLogger(Main.class).debug("The command failed", failure);
                yield "internal error (SILT_LOG_LEVEL=debug shows where): " + failure;
            }
        };
    }

    private static int report(Console console, String message, int exitCode) {
        console.err().println("silt: " + TokenFile.hideTokens(message).replaceAll("\\s*\\p{Cc}[\\s\\p{Cc}]*", " "));
        return exitCode;
    }
}
