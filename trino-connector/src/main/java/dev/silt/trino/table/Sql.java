package dev.silt.trino.table;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A piece of Silt's SQL. Values never enter its text: a parameter stands between each text and the next.
 *
 * @param texts one more than there are parameters
 */
public record Sql(List<String> texts, List<String> parameters) {
    public static Sql of(String text) {
        return new Sql(List.of(text), List.of());
    }

    public static Sql parameter(String value) {
        return new Sql(List.of("", ""), List.of(value));
    }

    public static Sql name(String name) {
        return of('"' + name.replace("\"", "\"\"") + '"');
    }

    /** Puts an argument in the place of each {@code ?} of a template, which must hold no user's text. */
    public static Sql format(String template, Sql... arguments) {
        String[] between = template.split("\\?", -1);
        List<Sql> pieces = new ArrayList<>(List.of(of(between[0])));
        for (int index = 1; index < between.length; index++) {
            pieces.add(arguments[index - 1]);
            pieces.add(of(between[index]));
        }
        return join("", pieces);
    }

    public static Sql join(String separator, List<Sql> pieces) {
        List<String> texts = new ArrayList<>();
        List<String> parameters = new ArrayList<>();
        for (Sql piece : pieces) {
            String before = texts.isEmpty() ? "" : texts.removeLast() + separator;
            texts.add(before + piece.texts.getFirst());
            texts.addAll(piece.texts.subList(1, piece.texts.size()));
            parameters.addAll(piece.parameters);
        }
        return texts.isEmpty() ? of("") : new Sql(List.copyOf(texts), List.copyOf(parameters));
    }

    /** With {@code $1}, {@code $2} and so on. */
    public String text() {
        return render(index -> "$" + (index + 1));
    }

    /** With the values in place, for people to read. */
    @Override
    public String toString() {
        return render(index -> "'" + parameters.get(index) + "'");
    }

    private String render(IntFunction<String> parameter) {
        StringBuilder text = new StringBuilder(texts.getFirst());
        for (int index = 0; index < parameters.size(); index++) {
            text.append(parameter.apply(index)).append(texts.get(index + 1));
        }
        return text.toString();
    }
}
