package dev.silt.server.client;

import java.util.List;
import org.jline.reader.CompletingParsedLine;

/** The name that is being typed at the cursor. JLine's own parser would quote and escape it as a Unix shell does. */
record TypedWord(String line, int cursor) implements CompletingParsedLine {
    /** Up to the cursor, with any qualifier and opening quote. */
    @Override
    public String word() {
        int start = cursor;
        while (start > 0 && isPartOfName(line.charAt(start - 1))) {
            start--;
        }
        return line.substring(start, cursor);
    }

    @Override
    public int wordCursor() {
        return word().length();
    }

    @Override
    public int wordIndex() {
        return 0;
    }

    @Override
    public List<String> words() {
        return List.of(word());
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
        return candidate;
    }

    @Override
    public int rawWordCursor() {
        return wordCursor();
    }

    @Override
    public int rawWordLength() {
        return wordCursor();
    }

    private static boolean isPartOfName(char character) {
        return Character.isLetterOrDigit(character) || "_$.\"\\".indexOf(character) >= 0;
    }
}
