package dev.silt.server.client;

import dev.silt.engine.error.SiltException;
import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs statements one by one and prints each answer. It stops at the first failure. */
public final class ScriptRunner {
    public static final List<String> TEXT_FORMATS = List.of("table", "csv", "json", "ndjson");

    private final SiltClient client;
    private final Map<String, String> parameters;
    private final PrintStream out;
    /** The server forgets settings after each request, so every request repeats them. */
    private final StringBuilder settings = new StringBuilder();

    public ScriptRunner(SiltClient client, Map<String, String> parameters, PrintStream out) {
        this.client = client;
        this.parameters = new LinkedHashMap<>(parameters);
        this.out = out;
    }

    void setFormat(String format) {
        parameters.put("format", format);
    }

    /** Returns how many answers it printed. A failure's position counts from the start of {@code text}. */
    public int run(String text) {
        Script script = Script.split(text);
        script.refuseQueriesInTransactions(text);
        for (Script.Part part : script.parts()) {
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
        return script.parts().size();
    }

    private SiltException placed(SiltException failure, String before) {
        int firstLine = Script.lineBreaks(before) + 1;
        int firstColumn = before.length() - before.lastIndexOf('\n');
        SiltException.Position position = failure.position();
        if (position == null) {
            return before.isBlank() ? failure : failure.at(firstLine, firstColumn);
        }
        int line = position.line() - Script.lineBreaks(settings);
        return failure.at(firstLine + line - 1, line == 1 ? firstColumn + position.column() - 1 : position.column());
    }
}
