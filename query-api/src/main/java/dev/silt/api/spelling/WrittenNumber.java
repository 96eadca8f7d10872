package dev.silt.api.spelling;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it, such as {@code 1.234,5}, {@code 1 234.50} or {@code (10.00)}, under one decimal mark.
 *
 * @param plain the number as SQL writes it
 * @param loneGroup whether its one separator could also be the decimal mark, as in {@code 1,234}
 * @param grouped whether it proves that the other mark groups thousands
 * @param resemblesCode whether it could as well be a telephone number, an address or a footnote
 */
record WrittenNumber(String plain, boolean loneGroup, boolean grouped, boolean resemblesCode) {
    private static final int MAX_LENGTH = 400;
    private static final String TEMPLATE =
            "([+-]?)(\\d++|(?=MARK\\d)|[1-9]\\d{0,2}([OTHER '])\\d{3}(?:\\3\\d{3})*+)(?:MARK(\\d++))?([eE][+-]?\\d{1,4})?";
    private static final Pattern WITH_POINT =
            Pattern.compile(TEMPLATE.replace("MARK", "\\.").replace("OTHER", ","));
    private static final Pattern WITH_COMMA =
            Pattern.compile(TEMPLATE.replace("MARK", ",").replace("OTHER", "."));

    /** Null if the text is no number under this mark. */
    static @Nullable WrittenNumber read(String written, boolean decimalComma) {
        if (written.length() > MAX_LENGTH) {
            return null;
        }
        String text = toAscii(written).strip();
        boolean bracketed = text.startsWith("(") && text.endsWith(")");
        boolean accounting = bracketed || text.endsWith("-");
        if (accounting) {
            text = "-" + text.substring(bracketed ? 1 : 0, text.length() - 1);
        }
        Matcher parts = (decimalComma ? WITH_COMMA : WITH_POINT).matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String separator = Objects.requireNonNullElse(parts.group(3), "");
        String whole = separator.isEmpty() ? parts.group(2) : parts.group(2).replace(separator, "");
        String fraction = parts.group(4);
        boolean byMark = separator.equals(",") || separator.equals(".");
        boolean lone = byMark && fraction == null && parts.group(2).length() == whole.length() + 1;
        return new WrittenNumber(
                parts.group(1)
                        + whole
                        + (fraction == null ? "" : "." + fraction)
                        + Objects.toString(parts.group(5), ""),
                lone,
                byMark && !lone,
                accounting || parts.group(1).equals("+") || (!separator.isEmpty() && !separator.equals(",") && !lone));
    }

    /** Not Unicode's normalization, which would also turn a superscript into a digit. */
    private static String toAscii(String text) {
        char[] characters = text.toCharArray();
        for (int i = 0; i < characters.length; i++) {
            char character = characters[i];
            characters[i] = switch (character) {
                case '\u2212' -> '-';
                case '\u00A0', '\u2009', '\u202F' -> ' ';
                case '\u2019' -> '\'';
                default -> character >= '\uFF01' && character <= '\uFF5E' ? (char) (character - 0xFEE0) : character;
            };
        }
        return new String(characters);
    }
}
