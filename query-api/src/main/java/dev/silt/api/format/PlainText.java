package dev.silt.api.format;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.HexFormat;

/** What CSV and tables share. */
final class PlainText {
    private PlainText() {}

    /** Binary values are hexadecimal, as SQL and the import read them. */
    static ValueFormatter formatter(DataType type) {
        boolean binary = type.kind() == TypeKind.VARBINARY;
        return new ValueFormatter(type, binary ? ValueFormatter.Style.POSTGRES : ValueFormatter.Style.ISO);
    }

    static void error(SiltException failure, TextBuffer out) {
        out.append("ERROR ").append(failure.code().publicName()).append(": ");
        out.append(printable(failure.getMessage())).append('\n');
    }

    /** Spells out control characters, so that a value can neither break a line nor command a terminal. */
    static String printable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            switch (character) {
                case '\n' -> shown.append("\\n");
                case '\r' -> shown.append("\\r");
                case '\t' -> shown.append("\\t");
                default -> {
                    if (Character.isISOControl(character)) {
                        shown.append("\\x").append(HexFormat.of().toHexDigits((byte) character));
                    } else {
                        shown.append(character);
                    }
                }
            }
        }
        return shown.toString();
    }

    /** The cells that a terminal gives the text: two for East Asian characters and emoji, none for accents. */
    static int width(String text) {
        return text.codePoints().map(PlainText::width).sum();
    }

    private static int width(int codePoint) {
        if (codePoint < 0x80) {
            return 1;
        }
        int type = Character.getType(codePoint);
        if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) {
            return 0;
        }
        boolean wide = (codePoint >= 0x2E80 && codePoint <= 0xA4CF)
                || (codePoint >= 0xAC00 && codePoint <= 0xD7A3)
                || (codePoint >= 0xFF01 && codePoint <= 0xFF60)
                || Character.isIdeographic(codePoint)
                || Character.isEmojiPresentation(codePoint);
        return wide ? 2 : 1;
    }
}
