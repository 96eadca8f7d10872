package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Names inside values, as PostgreSQL's functions write and read them. */
public final class Identifiers {
    private static final Pattern PLAIN = Pattern.compile("[a-z_][a-z0-9_]*");

    /** The words that PostgreSQL quotes besides those that Silt reserves. */
    private static final Set<String> QUOTED = Set.of("""
            analyse analyze asymmetric authorization bigint binary bit boolean char character coalesce collation
            concurrently current_role dec decimal deferrable exists extract float freeze grant greatest grouping
            initially inout int integer interval least national nchar none normalize nullif numeric out overlaps overlay
            position precision real row setof smallint substring time timestamp treat trim user values varchar variadic
            verbose xmlattributes xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot
            xmlserialize xmltable""".split("\\s+"));

    private Identifiers() {}

    public static String quote(String name) {
        boolean plain = PLAIN.matcher(name).matches() && !Keywords.isReserved(name) && !QUOTED.contains(name);
        return plain ? name : '"' + name.replace("\"", "\"\"") + '"';
    }

    /** The parts of a name such as {@code public."Orders"}. Those without quotes are folded. */
    public static List<String> split(String qualified) {
        SiltException invalid = new SiltException(ErrorCode.INVALID_VALUE, "\"%s\" is not a name".formatted(qualified));
        List<Lexeme> tokens;
        try {
            tokens = Lexer.tokenize(qualified);
        } catch (SiltException _) {
            throw invalid;
        }
        List<String> parts = new ArrayList<>();
        for (int index = 0; tokens.get(index).isName(); index += 2) {
            Lexeme name = tokens.get(index);
            parts.add(name.word.isEmpty() ? name.image : name.word);
            if (index + 2 == tokens.size()) {
                return parts;
            } else if (!tokens.get(index + 1).word.equals(".")) {
                break;
            }
        }
        throw invalid;
    }

    public static List<String> reservedWords() {
        return Keywords.reserved().sorted().toList();
    }
}
