package dev.silt.sql.parse;

import dev.silt.engine.schema.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides which words are keywords. Only those that PostgreSQL reserves always are. The others are keywords only in the
 * phrases that need them, and names anywhere else.
 */
final class Keywords implements QueryGrammarConstants {
    private static final Set<String> RESERVED = words("""
            all and any array as asc between both case cast check collate column constraint create cross default desc
            distinct do else end except false fetch for foreign from full group having ilike in inner intersect into is
            isnull join lateral leading like limit natural not notnull null offset on only or order outer placing
            primary references returning select similar some symmetric table tablesample then to trailing true union
            unique using when where window with""");
    private static final Set<String> WITHOUT_PARENTHESES = words("""
            current_date current_time current_timestamp localtime localtimestamp current_user session_user
            current_schema current_catalog""");
    private static final Set<String> BEFORE_PARENTHESIS =
            words("rollup cube values exists extract position substring overlay trim");
    private static final Set<String> PHRASES = Set.of(("group by,order by,partition by,nulls first,nulls last,"
                    + "current row,unbounded preceding,unbounded following,grouping sets,fetch first,fetch next,"
                    + "rows only,row only,with recursive,within group,no others,exclude current,exclude no,"
                    + "exclude group,exclude ties")
            .split(","));
    private static final Set<String> AFTER_AS = words("select with values table not materialized");
    private static final Map<String, Integer> KINDS = kinds();

    private final List<Lexeme> tokens;

    private Keywords(List<Lexeme> tokens) {
        this.tokens = tokens;
    }

    /** Gives the keywords their kinds, and links each token to the next. */
    static void mark(List<Lexeme> tokens) {
        Keywords keywords = new Keywords(tokens);
        keywords.unwrapOperators();
        for (int index = 0; index < tokens.size(); index++) {
            Lexeme token = tokens.get(index);
            token.next = keywords.at(index + 1);
            if (token.kind == IDENTIFIER && !keywords.isLabel(index)) {
                token.kind = keywords.kindOf(index);
            }
        }
    }

    static boolean isReserved(String word) {
        return RESERVED.contains(word) || WITHOUT_PARENTHESES.contains(word);
    }

    static Stream<String> reserved() {
        return Stream.concat(RESERVED.stream(), WITHOUT_PARENTHESES.stream());
    }

    /** {@code OPERATOR(pg_catalog.~)} is that operator, with the precedence of those that have none of their own. */
    private void unwrapOperators() {
        int kept = 0;
        for (int index = 0; index < tokens.size(); index++) {
            Lexeme token = tokens.get(index);
            if (token.word.equals("operator")
                    && (word(index + 1) + word(index + 2) + word(index + 3) + word(index + 5)).equals("(pg_catalog.)")
                    && Set.of(OPERATOR, COMPARISON, SIGN, STAR, DIVISION, CARET).contains(at(index + 4).kind)) {
                token = at(index + 4);
                token.kind = OPERATOR;
                index += 5;
            }
            tokens.set(kept++, token);
        }
        tokens.subList(kept, tokens.size()).clear();
    }

    /** After a dot or AS, even a reserved word is a name. */
    private boolean isLabel(int index) {
        if (word(index - 1).equals("as") && !at(index - 1).isName()) {
            String after = word(index + 1);
            return !AFTER_AS.contains(word(index))
                    || Set.of(",", "from", ")", ";").contains(after)
                    || at(index + 1).kind == EOF;
        }
        return word(index - 1).equals(".");
    }

    private int kindOf(int index) {
        String word = word(index);
        if (WITHOUT_PARENTHESES.contains(word)) {
            return NILADIC;
        } else if (startsTypedLiteral(index)) {
            return TYPED_LITERAL;
        }
        return RESERVED.contains(word) || isKeywordHere(index) ? KINDS.getOrDefault(word, Lexeme.RESERVED) : IDENTIFIER;
    }

    private boolean isKeywordHere(int index) {
        String word = word(index);
        String before = word(index - 1);
        String after = word(index + 1);
        if (!KINDS.containsKey(word)) {
            return false;
        } else if (PHRASES.contains(before + " " + word) || PHRASES.contains(word + " " + after)) {
            return true;
        }
        return switch (word) {
            case "left", "right" -> !after.equals("(");
            case "at" -> after.equals("time") && word(index + 2).equals("zone");
            case "time" -> before.equals("at") && after.equals("zone");
            case "zone" -> before.equals("time") && word(index - 2).equals("at");
            case "unknown" ->
                before.equals("is") || (before.equals("not") && word(index - 2).equals("is"));
            case "escape" -> at(index + 1).kind == STRING || at(index + 1).kind == PARAMETER;
            case "filter" -> after.equals("(") && word(index + 2).equals("where");
            case "materialized" -> after.equals("(");
            case "over" -> before.equals(")") && (after.equals("(") || startsName(index + 1));
            case "preceding", "following" ->
                endsValue(index - 1) && Set.of("and", ")", "exclude").contains(after);
            case "row" -> word(index - 2).equals("offset") || after.equals("(");
            case "rows", "range" -> word(index - 2).equals("offset") || startsFrame(index + 1);
            default -> BEFORE_PARENTHESIS.contains(word) && after.equals("(") && !namesTable(before);
        };
    }

    private static boolean namesTable(String before) {
        return before.equals("table") || before.equals("into");
    }

    private boolean startsName(int index) {
        return at(index).isName() && !RESERVED.contains(word(index));
    }

    private boolean endsValue(int index) {
        int kind = at(index).kind;
        return kind == NUMBER || kind == STRING || kind == PARAMETER || kind == RPAREN || at(index - 1).kind == STRING;
    }

    private boolean startsFrame(int index) {
        int first = word(index).equals("between") ? index + 1 : index;
        if (word(first).equals("current")) {
            return word(first + 1).equals("row");
        }
        int kind = at(first).kind;
        boolean bound = kind == NUMBER
                || kind == STRING
                || kind == PARAMETER
                || word(first).equals("unbounded")
                || word(first).equals("interval");
        return bound
                && IntStream.rangeClosed(first + 1, first + 3)
                        .anyMatch(next ->
                                word(next).equals("preceding") || word(next).equals("following"));
    }

    private boolean startsTypedLiteral(int index) {
        if (!TypeName.isKnown(word(index)) || word(index - 1).equals("::")) {
            return false;
        }
        int next = word(index + 1).equals("precision") ? index + 2 : index + 1;
        if (word(next + 1).equals("time")
                && word(next + 2).equals("zone")
                && word(next).startsWith("with")) {
            next += 3;
        }
        return at(next).kind == STRING;
    }

    private String word(int index) {
        return index < 0 ? "" : at(index).word;
    }

    private Lexeme at(int index) {
        return tokens.get(Math.clamp(index, 0, tokens.size() - 1));
    }

    private static Set<String> words(String text) {
        return Set.of(text.split("\\s+"));
    }

    private static Map<String, Integer> kinds() {
        Map<String, Integer> kinds = new HashMap<>();
        for (int kind = 0; kind < tokenImage.length; kind++) {
            kinds.put(Names.fold(tokenImage[kind].replaceAll("[<>]|_>", "")), kind);
        }
        return kinds;
    }
}
