package dev.silt.api.format;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;

/** One object with the columns, the rows as arrays, and then either {@code stats} or {@code error}. */
final class JsonWriter implements RowWriter {
    private final TextBuffer out;
    private JsonValueWriter[] values = {};
    private boolean hasRows;

    JsonWriter(TextBuffer out) {
        this.out = out;
    }

    @Override
    public void begin(List<ResultColumn> columns) {
        values = new JsonValueWriter[columns.size()];
        out.append("{\"columns\":[");
        for (int i = 0; i < values.length; i++) {
            ResultColumn column = columns.get(i);
            values[i] = new JsonValueWriter(column.type());
            JsonText.column(column.name(), column.type(), out.append(i == 0 ? "" : ","));
        }
        out.append("],\"rows\":[");
    }

    @Override
    public void row(ValueVector[] columns, int row) {
        if (hasRows) {
            out.append(',');
        }
        hasRows = true;
        out.append('[');
        for (int i = 0; i < values.length; i++) {
            if (i > 0) {
                out.append(',');
            }
            values[i].write(columns[i], row, out);
        }
        out.append(']');
    }

    @Override
    public void end(ScriptResult result, long elapsedNanos) {
        JsonText.elapsed(elapsedNanos, out.append("],\"stats\":{"));
        out.append(",\"rows_scanned\":").appendLong(result.rowsScanned());
        out.append(",\"rows_changed\":").appendLong(result.rowsChanged()).append("}}\n");
    }

    @Override
    public void fail(SiltException failure) {
        JsonText.error(failure, out.append("],"));
        out.append("}\n");
    }
}
