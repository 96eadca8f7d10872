package dev.silt.bench.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A Markdown table on standard output, so that results can be pasted into the docs. */
public final class Report {
    private final List<List<String>> rows = new ArrayList<>();

    public Report(String... headings) {
        this(List.of(headings));
    }

    public Report(List<String> headings) {
        rows.add(headings);
    }

    /** Progress goes to standard error, apart from the results. */
    public static void progress(String message) {
        System.err.println("bench: " + message);
    }

    /** Doubles get about three digits, and NaN becomes a dash. */
    public void add(Object... cells) {
        add(List.of(cells));
    }

    public void add(List<?> cells) {
        rows.add(cells.stream().map(Report::format).toList());
    }

    public void print(String title) {
        System.out.println("\n" + title + "\n");
        int[] widths = new int[rows.getFirst().size()];
        for (List<String> row : rows) {
            for (int column = 0; column < widths.length; column++) {
                widths[column] = Math.max(widths[column], row.get(column).length());
            }
        }
        for (int index = 0; index < rows.size(); index++) {
            StringBuilder line = new StringBuilder("|");
            StringBuilder rule = new StringBuilder("|");
            for (int column = 0; column < widths.length; column++) {
                String cell = rows.get(index).get(column);
                String padding = " ".repeat(widths[column] - cell.length());
                line.append(' ')
                        .append(column == 0 ? cell + padding : padding + cell)
                        .append(" |");
                rule.append("-".repeat(widths[column] + 1)).append(column == 0 ? "-|" : ":|");
            }
            System.out.println(index == 0 ? line + "\n" + rule : line);
        }
    }

    private static String format(Object cell) {
        if (!(cell instanceof Double value)) {
            return cell.toString();
        }
        if (value.isNaN()) {
            return "-";
        }
        if (Math.abs(value) >= 100) {
            return String.format(Locale.ROOT, "%.0f", value);
        }
        return String.format(Locale.ROOT, Math.abs(value) >= 10 ? "%.1f" : "%.2f", value);
    }
}
