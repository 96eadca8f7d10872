package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** A token with its place in the text. The image of a string or a quoted name is its value. */
final class Lexeme extends Token {
    /** The kind of a reserved word that no query production uses. */
    static final int RESERVED = -2;

    final int start;
    final int end;

    /** An unquoted word in lower case, or a symbol; empty for literals and quoted names. */
    final String word;

    Lexeme(int kind, String image, String word, int start, int end) {
        super(kind, image);
        this.word = word;
        this.start = start;
        this.end = end;
    }

    boolean isName() {
        return kind == QueryGrammarConstants.IDENTIFIER || kind == QueryGrammarConstants.QUOTED_IDENTIFIER;
    }

    SiltException error(ErrorCode code, String message) {
        return new SiltException(code, message).at(beginLine, beginColumn);
    }
}
