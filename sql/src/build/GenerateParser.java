import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Builds the query parser from our grammar and Calcite's. Every production that ours uses but does not define is taken
 * from the template in Calcite's jar, so ours holds only what PostgreSQL does differently.
 */
public final class GenerateParser {
    private static final Pattern PRODUCTION =
            Pattern.compile("(?m)^(?:JAVACODE )?\\w[\\w<>\\[\\]@, .]* (\\w+)\\([^)]*\\)\\s*[:{]");
    private static final Pattern CALL = Pattern.compile("(?<![.\\w])(?<!new )(\\w+)\\(");

    /** Takes our grammar and the folder for the generated source. */
    public static void main(String[] arguments) throws Exception {
        String ours = Files.readString(Path.of(arguments[0]));
        Map<String, String> available = productions(template());
        available.keySet().removeAll(productions(ours).keySet());
        StringBuilder grammar = new StringBuilder(ours);
        Deque<String> unread = new ArrayDeque<>(List.of(ours));
        while (!unread.isEmpty()) {
            for (MatchResult call : CALL.matcher(unread.remove()).results().toList()) {
                String production = available.remove(call.group(1));
                if (production != null) {
                    grammar.append('\n').append(production);
                    unread.add(production);
                }
            }
        }
        Path folder = Files.createDirectories(Path.of(arguments[1], "dev/silt/sql/parse"));
        Path merged = folder.resolve("QueryGrammar.jj");
        if (Files.exists(merged) && Files.readString(merged).contentEquals(grammar)) {
            return;
        }
        Files.writeString(merged, grammar);
        if (org.javacc.parser.Main.mainProgram(new String[] {"-OUTPUT_DIRECTORY=" + folder, merged.toString()}) != 0) {
            Files.move(merged, folder.resolve("rejected.jj"), StandardCopyOption.REPLACE_EXISTING);
            System.exit(1);
        }
    }

    /** Calcite's grammar without its comments, its optional parts and its ties to the parser class that Calcite makes. */
    private static String template() throws IOException {
        try (InputStream stream = ClassLoader.getSystemResourceAsStream("codegen/templates/Parser.jj")) {
            return new String(stream.readAllBytes(), StandardCharsets.UTF_8)
                    .replaceAll("(?s)/\\*.*?\\*/|<#--.*?-->", "")
                    .replaceAll("(?s)<#if \\(parser.includeCompoundIdentifier[^>]*>(.*?)<#else>.*?</#if>", "$1")
                    .replaceAll("(?s)<#(if|list)\\b.*?</#\\1>", "")
                    .replaceAll("(?m)^\\s*//.*$", "")
                    .replace(".end(this)", ".add(getPos()).pos()")
                    .replace(".add(this)", ".add(getPos())")
                    .replace("exprContext.throwIfNotCompatible(e);", "");
        }
    }

    private static Map<String, String> productions(String grammar) {
        Map<String, String> byName = new HashMap<>();
        for (MatchResult head : PRODUCTION.matcher(grammar).results().toList()) {
            // A production ends with the brace that stands alone at the start of a line after its body.
            int body = grammar.charAt(head.end() - 1) == '{' ? head.end() : grammar.indexOf("}\n{", head.end()) + 2;
            int end = grammar.indexOf("\n}", body);
            byName.put(head.group(1), body < 2 || end < 0 ? "" : grammar.substring(head.start(), end + 2) + "\n");
        }
        return byName;
    }
}
