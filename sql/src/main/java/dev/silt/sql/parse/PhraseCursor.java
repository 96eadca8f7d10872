package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.apache.calcite.runtime.CalciteException;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** The small phrases that statements share, over the query grammar's tokens. */
final class PhraseCursor {
    /** A production of the generated grammar. */
    interface Production<T> {
        T parse() throws ParseException;
    }

    final QueryGrammar grammar;
    private final String text;

    PhraseCursor(String text) {
        this.text = text;
        List<Lexeme> tokens = Lexer.tokenize(text);
        SyntaxLimits.check(tokens);
        Keywords.mark(tokens);
        // The tokens are linked, so the grammar asks only for the first.
        grammar = new QueryGrammar(tokens::getFirst);
    }

    <T> T parse(Production<T> production) {
        try {
            T parsed = production.parse();
            for (Object tree : parsed instanceof List<?> trees ? trees : List.of(parsed)) {
                SyntaxLimits.check((SqlNode) tree);
            }
            return parsed;
        } catch (ParseException | CalciteException e) {
            Lexeme token = grammar.peek();
            if (token.word.equals("for") || token.word.equals("tablesample") || token.word.equals("groups")) {
                throw token.error(ErrorCode.UNSUPPORTED, "not supported: " + token.image.toUpperCase(Locale.ROOT));
            }
            throw grammar.syntaxError("");
        }
    }

    SqlNode query() {
        return parse(grammar::QueryStatement);
    }

    SqlNode expression() {
        return parse(grammar::Scalar);
    }

    /** A name, which may be any word but a reserved one. */
    SqlIdentifier name() {
        Lexeme token = grammar.peek();
        if (!token.isName()) {
            boolean word = !token.word.isEmpty() && Character.isLetter(token.word.charAt(0));
            if (!word || Keywords.isReserved(token.word)) {
                throw grammar.expected(word ? "a name; put a reserved word in double quotes" : "a name");
            }
        }
        return new SqlIdentifier(grammar.take().image, GrammarSupport.position(token));
    }

    SqlIdentifier tableName() {
        SqlIdentifier first = name();
        List<String> names = new ArrayList<>(first.names);
        while (grammar.accept(".")) {
            names.add(name().getSimple());
        }
        return new SqlIdentifier(names, first.getParserPosition());
    }

    <T> List<T> list(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (grammar.accept(","));
        return items;
    }

    <T> List<T> parenthesized(Supplier<T> item) {
        grammar.expect("(");
        List<T> items = list(item);
        grammar.expect(")");
        return items;
    }

    List<String> columnNames() {
        return parenthesized(() -> name().getSimple());
    }

    /** The value of an option or setting: a string, a number or a word. */
    String value() {
        String sign = grammar.accept("-") ? "-" : "";
        Lexeme token = grammar.peek();
        if (token.kind == QueryGrammarConstants.EOF
                || (!token.word.isEmpty() && !Character.isLetter(token.word.charAt(0)))) {
            throw grammar.expected("a value");
        }
        return sign + grammar.take().image;
    }

    boolean atEndOfStatement() {
        return grammar.sees(";") || grammar.peek().kind == QueryGrammarConstants.EOF;
    }

    /** The text from a token up to the last one taken. */
    String textFrom(Lexeme first) {
        return text.substring(first.start, grammar.last().end);
    }
}
