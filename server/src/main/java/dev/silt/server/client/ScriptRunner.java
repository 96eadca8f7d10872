package dev.silt.server.client;

import dev.silt.engine.error.SiltException;
import java.io.PrintStream;
import java.util.Map;

/** Runs statements one by one and prints each answer. It stops at the first failure. */
public final class ScriptRunner {
    private final SiltClient client;
    private final Map<String, String> parameters;
    private final PrintStream out;
    /** The server forgets settings after each request, so every request repeats them. */
    private final StringBuilder settings = new StringBuilder();

    public ScriptRunner(SiltClient client, Map<String, String> parameters, PrintStream out) {
        this.client = client;
        this.parameters = parameters;
        this.out = out;
    }

    /** A failure's position counts from the start of {@code text}. */
    public void run(String text) {
        for (Script.Part part : Script.split(text).parts()) {
            String sql = text.substring(part.start(), part.end());
            try {
                client.print(settings + sql, parameters, out);
            } catch (SiltException failure) {
                throw placed(failure, text.substring(0, part.start()));
            }
            if (part.keyword().equals("SET") || part.keyword().equals("RESET")) {
                settings.append(sql).append("\n;\n");
            }
        }
    }

    private SiltException placed(SiltException failure, String before) {
        int firstLine = lineBreaks(before) + 1;
        int firstColumn = before.length() - before.lastIndexOf('\n');
        SiltException.Position position = failure.position();
        if (position == null) {
            return before.isBlank() ? failure : failure.at(firstLine, firstColumn);
        }
        int line = position.line() - lineBreaks(settings);
        return failure.at(firstLine + line - 1, line == 1 ? firstColumn + position.column() - 1 : position.column());
    }

    private static int lineBreaks(CharSequence text) {
        return (int) text.chars().filter(character -> character == '\n').count();
    }
}
