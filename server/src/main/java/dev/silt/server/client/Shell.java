package dev.silt.server.client;

import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** The interactive shell: line editing, history and timing. Ctrl-C cancels a query. */
public final class Shell {
    private static final Pattern QUIT = Pattern.compile("\\s*(\\\\q|exit|quit)\\s*;?\\s*", Pattern.CASE_INSENSITIVE);

    private Shell() {}

    public static void run(SiltClient client, ScriptRunner runner) throws IOException {
        // Fails now, and not after the first statement has been typed, if there is no server.
        client.rows("SELECT 1");
        try (Terminal terminal =
                TerminalBuilder.builder().system(true).dumb(true).build()) {
            PrintWriter screen = terminal.writer();
            screen.printf(
                    "Connected to %s. End statements with a semicolon, such as SHOW TABLES; and leave with Ctrl-D.%n",
                    client.address());
            Thread shell = Thread.currentThread();
            terminal.handle(Terminal.Signal.INT, _ -> shell.interrupt());
            LineReader reader = reader(terminal);
            while (true) {
                try {
                    String text = reader.readLine("silt> ");
                    if (QUIT.matcher(text).matches()) {
                        return;
                    }
                    if (!text.isBlank()) {
                        runTimed(runner, text, screen);
                    }
                } catch (UserInterruptException _) {
                    // Ctrl-C at the prompt drops what was typed.
                } catch (EndOfFileException _) {
                    return;
                }
            }
        }
    }

    private static LineReader reader(Terminal terminal) {
        return LineReaderBuilder.builder()
                .terminal(terminal)
                .parser(Shell::parse)
                .variable(LineReader.HISTORY_FILE, Path.of(System.getProperty("user.home"), ".silt_history"))
                .variable(LineReader.SECONDARY_PROMPT_PATTERN, "   -> ")
                // Otherwise ! and \ in SQL would be read as history expansion and escapes.
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .build();
    }

    private static ParsedLine parse(String text, int cursor, Parser.ParseContext context) {
        if (context == Parser.ParseContext.ACCEPT_LINE
                && !QUIT.matcher(text).matches()
                && !Script.split(text).complete()) {
            throw new EOFError(-1, -1, "the statement goes on");
        }
        return new DefaultParser().parse(text, cursor, Parser.ParseContext.COMPLETE);
    }

    private static void runTimed(ScriptRunner runner, String text, PrintWriter screen) {
        long started = System.nanoTime();
        try {
            runner.run(text);
            screen.printf(Locale.ROOT, "%.1f ms%n%n", (System.nanoTime() - started) / 1e6);
        } catch (SiltException failure) {
            screen.println("Error: " + failure.getMessage().replaceAll("[\\p{Cntrl}&&[^\n]]", " "));
            SiltException.Position position = failure.position();
            if (position != null) {
                text.lines().skip(Math.max(0, position.line() - 1)).findFirst().ifPresent(screen::println);
                screen.println(" ".repeat(Math.max(0, position.column() - 1)) + "^");
            }
        } finally {
            boolean _ = Thread.interrupted();
            screen.flush();
        }
    }
}
