package dev.silt.api.format;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.util.ArrayList;
import java.util.List;

/** Aligned columns for people. The first rows are held back to set the widths; later ones stream. */
final class AlignedWriter implements RowWriter {
    private static final int MEASURED_ROWS = 1000;
    private static final int MEASURED_CHARACTERS = 1 << 20;
    /** A longer value is shown whole, but does not stretch every other row. */
    private static final int MAX_WIDTH = 120;

    private final TextBuffer out;
    private final List<String[]> held = new ArrayList<>();
    private List<ResultColumn> columns = List.of();
    private ValueFormatter[] formatters = {};
    private int[] widths = {};
    private long heldCharacters;
    private boolean streaming;

    AlignedWriter(TextBuffer out) {
        this.out = out;
    }

    @Override
    public void begin(List<ResultColumn> resultColumns) {
        columns = resultColumns;
        formatters = columns.stream()
                .map(column -> PlainText.formatter(column.type()))
                .toArray(ValueFormatter[]::new);
        widths = new int[columns.size()];
        hold(columns.stream().map(column -> PlainText.printable(column.name())).toArray(String[]::new));
    }

    @Override
    public void row(ValueVector[] vectors, int row) {
        String[] cells = new String[formatters.length];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = vectors[i].isNull(row) ? "NULL" : PlainText.printable(formatters[i].toString(vectors[i], row));
        }
        if (streaming) {
            writeLine(cells);
        } else {
            hold(cells);
            if (held.size() > MEASURED_ROWS || heldCharacters > MEASURED_CHARACTERS) {
                release();
            }
        }
    }

    @Override
    public void end(ScriptResult result, long elapsedNanos) {
        if (columns.isEmpty()) {
            out.append(result.command());
            out.append(result.rowsChanged() == 0 ? "\n" : " (" + count(result.rowsChanged()) + " changed)\n");
            return;
        }
        if (!streaming) {
            release();
        }
        out.append('(').append(count(result.rowsReturned())).append(")\n");
    }

    @Override
    public void fail(SiltException failure) {
        PlainText.error(failure, out);
    }

    private static String count(long rows) {
        return rows + (rows == 1 ? " row" : " rows");
    }

    private void hold(String[] cells) {
        held.add(cells);
        for (int i = 0; i < cells.length; i++) {
            widths[i] = Math.max(widths[i], Math.min(MAX_WIDTH, PlainText.width(cells[i])));
            heldCharacters += cells[i].length();
        }
    }

    private void release() {
        streaming = true;
        writeLine(held.getFirst());
        for (int i = 0; i < widths.length; i++) {
            out.append(i == 0 ? "" : "+").append("-".repeat(widths[i] + 2));
        }
        out.append('\n');
        held.stream().skip(1).forEach(this::writeLine);
        held.clear();
    }

    private void writeLine(String[] cells) {
        for (int i = 0; i < cells.length; i++) {
            String gap = " ".repeat(Math.max(0, widths[i] - PlainText.width(cells[i])));
            out.append(i == 0 ? " " : " | ");
            if (columns.get(i).type().isNumeric()) {
                out.append(gap).append(cells[i]);
            } else {
                out.append(cells[i]).append(i == cells.length - 1 ? "" : gap);
            }
        }
        out.append('\n');
    }
}
