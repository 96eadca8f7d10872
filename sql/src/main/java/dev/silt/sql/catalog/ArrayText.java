package dev.silt.sql.catalog;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Arrays of one dimension, as parameters and PostgreSQL's catalog need them. The engine has no arrays, and carries one
 * as its text, such as {@code {1,"a b",NULL}}. Its type is a VARCHAR whose length, beyond any that can be declared,
 * stands for the kind of its elements. The binder lets no function of text see such a value.
 */
public final class ArrayText {
    private static final int FIRST_LENGTH = 1_000_000_000;
    private static final List<TypeKind> KINDS = List.of(TypeKind.values());

    /** PostgreSQL's {@code int2vector}, whose subscripts start at 0. */
    public static final DataType VECTOR = new DataType(TypeKind.VARCHAR, FIRST_LENGTH + KINDS.size(), 0);

    /** A SMALLINT {@code x} and its position {@code n}, as {@code _pg_expandarray} gives them. */
    public static final DataType PAIR = new DataType(TypeKind.VARCHAR, VECTOR.precision() + 1, 0);

    private static final String WORD = "[^\\s\"\\\\{},]++";
    private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    private static final Pattern ELEMENT = Pattern.compile(
            "\\G\\s*+(?:" + QUOTED + "|(" + WORD + "(?:\\s++" + WORD + ")*+))\\s*+(,|}\\z)", Pattern.DOTALL);
    private static final Pattern ESCAPE = Pattern.compile("\\\\(.)", Pattern.DOTALL);
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\\s\"\\\\{},]|^(?i:null)?$");

    private ArrayText() {}

    public static DataType of(TypeKind element) {
        return new DataType(TypeKind.VARCHAR, FIRST_LENGTH + KINDS.indexOf(element), 0);
    }

    public static boolean isArray(DataType type) {
        return type.precision() >= FIRST_LENGTH;
    }

    public static TypeKind element(DataType array) {
        int index = array.precision() - FIRST_LENGTH;
        return index < KINDS.size() ? KINDS.get(index) : TypeKind.SMALLINT;
    }

    public static List<@Nullable String> parse(String array) {
        String text = array.strip();
        List<@Nullable String> elements = new ArrayList<>();
        if (text.matches("\\{\\s*}")) {
            return elements;
        }
        Matcher next = ELEMENT.matcher(text.startsWith("{") ? text.substring(1) : "");
        while (next.find()) {
            String bare = next.group(2);
            if (bare == null) {
                elements.add(ESCAPE.matcher(next.group(1)).replaceAll("$1"));
            } else {
                elements.add(bare.equalsIgnoreCase("null") ? null : bare);
            }
            if (next.group(3).equals("}")) {
                return elements;
            }
        }
        throw new SiltException(ErrorCode.INVALID_VALUE, "expected an array of one dimension, such as '{1,2}'");
    }

    public static String print(List<?> elements) {
        return elements.stream().map(ArrayText::quote).collect(Collectors.joining(",", "{", "}"));
    }

    private static String quote(@Nullable Object element) {
        if (element == null) {
            return "NULL";
        }
        String text = element.toString();
        return NEEDS_QUOTES.matcher(text).find()
                ? '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"'
                : text;
    }
}
