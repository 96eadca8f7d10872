package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import java.util.ArrayList;
import java.util.List;

/** Cuts text into tokens by PostgreSQL's lexical rules. Every word comes out as a name: see {@link Keywords}. */
final class Lexer implements QueryGrammarConstants {
    private static final String OPERATOR_CHARACTERS = "+-*/<>=~!@#%^&|?";
    static final int MAX_NAME_LENGTH = 255;

    private final String text;
    private final List<Lexeme> tokens = new ArrayList<>();
    private int offset;
    private int start;
    private int line = 1;
    private int lineStart;
    private int counted;

    private Lexer(String text) {
        this.text = text;
    }

    /** The tokens, ending with one of kind EOF. */
    static List<Lexeme> tokenize(String text) {
        Lexer lexer = new Lexer(text);
        while (lexer.skipBlanks()) {
            lexer.readToken();
        }
        lexer.add(EOF, "", "");
        return lexer.tokens;
    }

    private boolean skipBlanks() {
        while (true) {
            start = offset;
            char next = peek(0);
            if (offset >= text.length()) {
                return false;
            } else if (Character.isWhitespace(next) || next == '\uFEFF' || next == '\u00A0') {
                offset++;
            } else if (text.startsWith("--", offset)) {
                int end = text.indexOf('\n', offset);
                offset = end < 0 ? text.length() : end;
            } else if (text.startsWith("/*", offset)) {
                skipComment();
            } else {
                return true;
            }
        }
    }

    private void skipComment() {
        int depth = 0;
        do {
            if (offset >= text.length()) {
                throw error("this comment never ends");
            }
            int change = text.startsWith("/*", offset) ? 1 : text.startsWith("*/", offset) ? -1 : 0;
            depth += change;
            offset += change == 0 ? 1 : 2;
        } while (depth > 0);
    }

    private void readToken() {
        char first = peek(0);
        if (first == '\'') {
            add(STRING, readQuoted('\''), "");
        } else if ((first == 'e' || first == 'E') && peek(1) == '\'') {
            readEscapeString();
        } else if (first == '"') {
            addName(QUOTED_IDENTIFIER, readQuoted('"'));
        } else if (isDigit(first) || (first == '.' && isDigit(peek(1)))) {
            readNumber();
        } else if (first == '$') {
            readDollar();
        } else if (isLetter(first)) {
            while (isLetter(peek(0)) || isDigit(peek(0)) || peek(0) == '$') {
                offset++;
            }
            addName(IDENTIFIER, text.substring(start, offset));
        } else if (OPERATOR_CHARACTERS.indexOf(first) >= 0) {
            readOperator();
        } else {
            offset += text.startsWith("::", offset) ? 2 : 1;
            // A long list is half commas.
            addSymbol(first == ',' ? "," : text.substring(start, offset));
        }
    }

    private String readQuoted(char quote) {
        StringBuilder value = new StringBuilder();
        while (true) {
            int close = text.indexOf(quote, offset + 1);
            if (close < 0) {
                throw error(quote == '"' ? "this quoted name never ends" : "this string never ends");
            }
            value.append(text, offset + 1, close);
            offset = close + 1;
            if (peek(0) != quote) {
                return value.toString();
            }
            value.append(quote);
        }
    }

    private void readEscapeString() {
        StringBuilder value = new StringBuilder();
        offset += 2;
        while (peek(0) != '\'' || peek(1) == '\'') {
            if (offset >= text.length()) {
                throw error("this string never ends");
            }
            char next = text.charAt(offset++);
            if (next == '\\') {
                value.appendCodePoint(readEscape());
            } else {
                value.append(next);
                offset += next == '\'' ? 1 : 0;
            }
        }
        offset++;
        add(STRING, value.toString(), "");
    }

    private int readEscape() {
        char letter = peek(0);
        if (letter >= '0' && letter <= '7') {
            return readCodePoint(8, 3);
        }
        offset++;
        return switch (letter) {
            case 'n' -> '\n';
            case 't' -> '\t';
            case 'r' -> '\r';
            case 'b' -> '\b';
            case 'f' -> '\f';
            case 'x' -> readCodePoint(16, 2);
            case 'u' -> readCodePoint(16, 4);
            case 'U' -> readCodePoint(16, 8);
            default -> letter;
        };
    }

    private int readCodePoint(int radix, int mostDigits) {
        long value = 0;
        for (int digits = 0; digits < mostDigits && Character.digit(peek(0), radix) >= 0; digits++) {
            value = value * radix + Character.digit(text.charAt(offset++), radix);
        }
        if (value == 0 || value > (mostDigits < 4 ? 0x7F : Character.MAX_CODE_POINT)) {
            throw error("this string has an escape that is no character; write \\uXXXX beyond ASCII");
        }
        return (int) value;
    }

    private void readNumber() {
        skipDigits();
        if (peek(0) == '.') {
            offset++;
            skipDigits();
        }
        int sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
        if ((peek(0) == 'e' || peek(0) == 'E') && isDigit(peek(1 + sign))) {
            offset += 1 + sign;
            skipDigits();
        }
        if (isLetter(peek(0))) {
            throw error("a number cannot run into a name; put a space between them");
        }
        add(NUMBER, text.substring(start, offset).replace("_", ""), "");
    }

    private void skipDigits() {
        while (isDigit(peek(0)) || (peek(0) == '_' && isDigit(peek(1)))) {
            offset++;
        }
    }

    private void readDollar() {
        offset++;
        if (isDigit(peek(0))) {
            skipDigits();
            add(PARAMETER, text.substring(start + 1, offset), "");
            return;
        }
        while (isLetter(peek(0)) || isDigit(peek(0))) {
            offset++;
        }
        if (peek(0) != '$') {
            throw error("syntax error at or near \"$\"; parameters are written $1, $2 and so on");
        }
        String tag = text.substring(start, ++offset);
        int close = text.indexOf(tag, offset);
        if (close < 0) {
            throw error("this string never ends");
        }
        String value = text.substring(offset, close);
        offset = close + tag.length();
        add(STRING, value, "");
    }

    private void readOperator() {
        boolean mayEndInSign = false;
        while (OPERATOR_CHARACTERS.indexOf(peek(0)) >= 0
                && offset - start < 4
                && !text.startsWith("--", offset)
                && !text.startsWith("/*", offset)) {
            mayEndInSign |= "+-*/<>=".indexOf(text.charAt(offset++)) < 0;
        }
        // So that a<-1 compares with a negative number.
        while (!mayEndInSign && offset - start > 1 && (peek(-1) == '+' || peek(-1) == '-')) {
            offset--;
        }
        String symbol = text.substring(start, offset);
        addSymbol(symbol.equals("!=") ? "<>" : symbol);
    }

    private void addSymbol(String symbol) {
        int kind = switch (symbol) {
            case "(" -> LPAREN;
            case ")" -> RPAREN;
            case "[" -> LBRACKET;
            case "]" -> RBRACKET;
            case "," -> COMMA;
            case "." -> DOT;
            case "::" -> TYPECAST;
            case "*" -> STAR;
            case "/", "%" -> DIVISION;
            case "+", "-" -> SIGN;
            case "^" -> CARET;
            case "=", "<>", "<", "<=", ">", ">=" -> COMPARISON;
            default -> OPERATOR_CHARACTERS.indexOf(symbol.charAt(0)) >= 0 ? OPERATOR : Lexeme.RESERVED;
        };
        add(kind, symbol, symbol);
    }

    private void addName(int kind, String name) {
        if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
            throw error("a name must have from 1 to %d characters".formatted(MAX_NAME_LENGTH));
        }
        add(kind, name, kind == IDENTIFIER ? Names.fold(name) : "");
    }

    private void add(int kind, String image, String word) {
        countLines();
        if (tokens.size() > SyntaxLimits.MAX_TOKENS) {
            throw tokens.getLast()
                    .error(
                            ErrorCode.LIMIT_EXCEEDED,
                            "the text has more than %d words, values and symbols: split it, or import the rows"
                                    .formatted(SyntaxLimits.MAX_TOKENS));
        }
        Lexeme token = new Lexeme(kind, image, word, start, offset);
        token.beginLine = line;
        token.endLine = line;
        token.beginColumn = start - lineStart + 1;
        token.endColumn = token.beginColumn;
        tokens.add(token);
    }

    private void countLines() {
        for (; counted < start; counted++) {
            if (text.charAt(counted) == '\n') {
                line++;
                lineStart = counted + 1;
            }
        }
    }

    private SiltException error(String message) {
        countLines();
        return new SiltException(ErrorCode.SYNTAX_ERROR, message).at(line, start - lineStart + 1);
    }

    private char peek(int distance) {
        return offset + distance < text.length() ? text.charAt(offset + distance) : '\0';
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }

    private static boolean isLetter(char character) {
        return Character.isLetter(character) || character == '_' || Character.isSurrogate(character);
    }
}
