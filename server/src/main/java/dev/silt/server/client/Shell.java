package dev.silt.server.client;

import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;

/** The interactive shell: line editing, history, completion and timing. Ctrl-C cancels a query. */
public final class Shell {
    private static final Pattern WORD_COMMAND = Pattern.compile("(?i)(exit|quit|help)\\s*;?");
    private static final String HELP = """
            End a statement with a semicolon. Tab completes names, Ctrl-R searches the history, and Ctrl-C cancels.
              \\d              lists the tables
              \\d NAME         lists a table's columns
              \\format NAME    prints results as table, csv, json or ndjson
              \\timing         turns timing off or on
              \\q              leaves, as Ctrl-D does
            """;

    private final Terminal terminal;
    private final PrintStream screen;
    private final ScriptRunner runner;
    private final SchemaCompleter completer;
    private final LineReader reader;
    /** The statements since BEGIN. No transaction outlives its request, so they are held until it ends. */
    private String held = "";

    private boolean timing = true;

    private Shell(Terminal terminal, SiltClient client, Map<String, String> parameters, Path history) {
        this.terminal = terminal;
        screen = new PrintStream(new HarmlessOutput(terminal.output()), true, StandardCharsets.UTF_8);
        runner = new ScriptRunner(client, parameters, screen);
        completer = new SchemaCompleter(client);
        reader = LineReaderBuilder.builder()
                .terminal(terminal)
                .parser(Shell::parse)
                .completer(completer)
                .variable(LineReader.HISTORY_FILE, keepPrivate(history))
                .variable(LineReader.SECONDARY_PROMPT_PATTERN, "   -> ")
                // Otherwise ! and \ in SQL would be read as history expansion and escapes.
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .build();
    }

    public static void run(Terminal terminal, SiltClient client, Map<String, String> parameters, Path history) {
        // Fails now, and not after the first statement has been typed, if there is no server.
        client.rows("SELECT 1");
        Shell shell = new Shell(terminal, client, parameters, history);
        shell.screen.printf("Connected to %s. End statements with a semicolon; \\? shows help.%n", client.address());
        shell.converse();
    }

    private void converse() {
        Thread thread = Thread.currentThread();
        terminal.handle(Terminal.Signal.INT, _ -> thread.interrupt());
        boolean goesOn = true;
        while (goesOn) {
            try {
                String text = reader.readLine(held.isEmpty() ? "silt> " : "silt*> ");
                if (isCommand(text)) {
                    goesOn = command(text.strip().replaceFirst("\\s*;$", "").split("\\s+", 2));
                } else {
                    enter(held + text);
                }
            } catch (UserInterruptException _) {
                dropTransaction();
            } catch (EndOfFileException _) {
                goesOn = false;
            }
        }
        dropTransaction();
    }

    /** Returns whether the shell goes on. */
    private boolean command(String[] words) {
        String argument = words.length > 1 ? words[1] : "";
        switch (words[0].toLowerCase(Locale.ROOT)) {
            case "\\q", "exit", "quit" -> {
                return false;
            }
            case "\\?", "\\h", "help" -> screen.print(HELP);
            case "\\d", "\\dt" -> run(argument.isEmpty() ? "SHOW TABLES" : "DESCRIBE " + argument);
            case "\\timing" -> {
                timing = argument.isEmpty() ? !timing : !argument.equalsIgnoreCase("off");
                screen.println("Timing is " + (timing ? "on." : "off."));
            }
            case "\\format" -> {
                if (ScriptRunner.TEXT_FORMATS.contains(argument)) {
                    runner.setFormat(argument);
                } else {
                    screen.println("Error: name one of " + String.join(", ", ScriptRunner.TEXT_FORMATS));
                }
            }
            default -> screen.println("Error: there is no command " + words[0] + ": \\? lists them");
        }
        return true;
    }

    private void enter(String text) {
        Script script = Script.split(text);
        try {
            script.refuseQueriesInTransactions(text);
        } catch (SiltException refusal) {
            report(refusal, text);
            return;
        }
        int end = script.inTransaction() ? script.parts().getLast().start() : text.length();
        boolean begins = script.inTransaction() && (held.isEmpty() || end > 0);
        held = "";
        if (run(text.substring(0, end)) && script.inTransaction()) {
            held = text.substring(end) + "\n";
            if (begins) {
                screen.println("Statements are held, and run together at COMMIT. Ctrl-C drops them.");
            }
        }
    }

    private void dropTransaction() {
        if (!held.isEmpty()) {
            screen.println("The transaction was dropped: none of it has run.");
            held = "";
        }
    }

    private boolean run(String text) {
        long started = System.nanoTime();
        try {
            if (runner.run(text) > 0 && timing) {
                screen.printf(Locale.ROOT, "%.1f ms%n%n", (System.nanoTime() - started) / 1e6);
            }
            return true;
        } catch (SiltException failure) {
            report(failure, text);
            return false;
        } finally {
            boolean _ = Thread.interrupted();
            completer.forgetSchema();
        }
    }

    private void report(SiltException failure, String text) {
        screen.println("Error: " + failure.getMessage());
        SiltException.Position position = failure.position();
        if (position != null) {
            text.lines().skip(Math.max(0, position.line() - 1)).findFirst().ifPresent(line -> {
                screen.println(line.replace('\t', ' '));
                screen.println(" ".repeat(Math.max(0, position.column() - 1)) + "^");
            });
        }
    }

    private static boolean isCommand(String text) {
        return text.stripLeading().startsWith("\\")
                || WORD_COMMAND.matcher(text.strip()).matches();
    }

    private static ParsedLine parse(String text, int cursor, Parser.ParseContext context) {
        if (context == Parser.ParseContext.ACCEPT_LINE
                && !isCommand(text)
                && Script.split(text).inStatement()) {
            throw new EOFError(-1, -1, "the statement goes on");
        }
        return new TypedWord(text, cursor);
    }

    /** Statements hold data, so a new history is for its owner alone. */
    private static Path keepPrivate(Path history) {
        try {
            Files.createFile(
                    history, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        } catch (IOException | UnsupportedOperationException _) {
            // It exists, or JLine will say that it cannot be written.
        }
        return history;
    }
}
