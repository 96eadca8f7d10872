package dev.silt.server.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** Completes commands, keywords, tables, and the columns of the tables that a statement names. */
final class SchemaCompleter implements Completer {
    private static final List<String> COMMANDS = List.of("\\?", "\\d", "\\format", "\\q", "\\timing");
    private static final List<String> KEYWORDS = List.of("""
            ALL ALTER ANALYZE AND AS ASC BEGIN BETWEEN BY CASE CAST CHECKPOINT COLUMN COMMIT CONFLICT CREATE CROSS \
            DEFAULT DELETE DESC DESCRIBE DISTINCT DROP ELSE END EXCEPT EXISTS EXPLAIN FALSE FROM FULL GROUP HAVING \
            ILIKE IN INNER INSERT INTERSECT INTERVAL INTO IS JOIN LEFT LIKE LIMIT NOT NULL OFFSET ON OR ORDER OVER \
            PARTITION PRIMARY RIGHT ROLLBACK SELECT SET SHOW SOURCE SOURCES TABLE TABLES THEN TO TRUE TRUNCATE UNION \
            UPDATE USER USING VALUES VIEW WHEN WHERE WITH""".split(" "));
    private static final Pattern BEFORE_TABLE =
            Pattern.compile("(?i)(\\b(from|join|into|update|table|view|describe|truncate|checkpoint)|\\\\d)\\s+$");
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");

    private final SiltClient client;
    /** The names are as they must be typed. Empty until the next Tab. */
    private final Map<String, List<String>> columnsByTable = new LinkedHashMap<>();

    SchemaCompleter(SiltClient client) {
        this.client = client;
    }

    void forgetSchema() {
        columnsByTable.clear();
    }

    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        names(line).distinct().map(Candidate::new).forEach(candidates::add);
    }

    private Stream<String> names(ParsedLine line) {
        String word = line.word();
        String before = line.line().substring(0, line.cursor() - word.length());
        if (before.isBlank() && word.startsWith("\\")) {
            return COMMANDS.stream();
        } else if (before.strip().equals("\\format")) {
            return ScriptRunner.TEXT_FORMATS.stream();
        }
        boolean inLowerCase = !word.isEmpty() && Character.isLowerCase(word.charAt(0));
        Stream<String> keywords = KEYWORDS.stream().map(keyword -> inLowerCase ? Names.fold(keyword) : keyword);
        if (before.isBlank()) {
            return keywords;
        }
        loadSchema();
        if (BEFORE_TABLE.matcher(before).find()) {
            return columnsByTable.keySet().stream();
        }
        String qualifier = word.substring(0, word.lastIndexOf('.') + 1);
        List<String> named = columnsByTable.keySet().stream()
                .filter(table -> isNamed(table, line.line()))
                .toList();
        Stream<String> tables = named.isEmpty()
                ? columnsByTable.keySet().stream().filter(table -> table.startsWith("\"") || !table.contains("."))
                : named.stream();
        Stream<String> columns = tables.flatMap(table -> columnsByTable.getOrDefault(table, List.of()).stream());
        return qualifier.isEmpty()
                ? Stream.of(columns, named.stream(), keywords).flatMap(names -> names)
                : columns.map(column -> qualifier + column);
    }

    private void loadSchema() {
        if (!columnsByTable.isEmpty()) {
            return;
        }
        try {
            for (JsonNode row :
                    client.rows("SELECT table_schema, table_name, column_name FROM information_schema.columns")) {
                String schema = row.path(0).asText();
                String table = (schema.equals("public") ? "" : schema + ".")
                        + typed(row.path(1).asText());
                String column = typed(row.path(2).asText());
                // JLine would pass a name's control characters to the terminal.
                if ((table + column).chars().noneMatch(Character::isISOControl)) {
                    columnsByTable
                            .computeIfAbsent(table, _ -> new ArrayList<>())
                            .add(column);
                }
            }
        } catch (SiltException _) {
            // Keywords still complete, and the next statement will show what is wrong.
        }
    }

    private static boolean isNamed(String table, String text) {
        return Pattern.compile("(?iU)(?<!\\w)" + Pattern.quote(table) + "(?!\\w)")
                .matcher(text)
                .find();
    }

    private static String typed(String name) {
        boolean isPlain = PLAIN_NAME.matcher(name).matches()
                && (!KEYWORDS.contains(name.toUpperCase(Locale.ROOT)) || name.matches("(?i)tables|sources?"));
        return isPlain ? name : '"' + name.replace("\"", "\"\"") + '"';
    }
}
